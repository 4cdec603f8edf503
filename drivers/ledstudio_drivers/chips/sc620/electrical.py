"""The SC620's sinks and ratings. It has no converter: the LEDs hang from the anode supply."""

from collections.abc import Iterator

from ...electrical.ratings import Operating, Ratings, peak_findings
from ...electrical.sinks import (
    asked_outputs,
    lit_channels,
    open_findings,
    sink_findings,
    sink_outputs,
    total_ma,
)
from ...findings import Finding, Severity, over_rating, warning
from ...outputs import Drive, Output, Prediction
from .settings import SUPPLY_V, Board

LIMIT_MA = 25.0
TOLERANCE = 0.07
HEADROOM_V = 0.15
BELOW_SUPPLY_V = 1.5
ABOVE_SUPPLY_V = 0.3
LEAKAGE_MA = 0.001
RATINGS = Ratings(
    supply_v=SUPPLY_V,
    absolute_max_v=6.0,
    theta_ja_c_per_w=39,
    junction_max_c=150,
    lockout_v=2.0,
    shutdown_c=155,
)


def predict(board: Board, drive: Drive) -> Prediction:
    anode_v = board.anode_v or board.vin_v
    outputs = sink_outputs(board, drive, anode_v, HEADROOM_V)
    led_ma = total_ma(outputs)
    own_ma = _quiescent_ma(led_ma) if drive.detail[0] else 0.0001
    remedy = "Raise the anode supply, or lower the current"
    findings = [
        *sink_findings(board, drive, outputs, HEADROOM_V, remedy),
        *open_findings(board, drive),
        *peak_findings(asked_outputs(board, drive), LIMIT_MA, "Lower its level, or check scale"),
        *_pin_findings(board, anode_v, [outputs[index] for index in lit_channels(board, drive)]),
    ]
    input_mw = led_ma * anode_v + own_ma * board.vin_v
    point = Operating(outputs, led_ma + own_ma, input_mw, findings=findings)
    return RATINGS.predict(board, point, TOLERANCE)


def _quiescent_ma(led_ma: float) -> float:
    """A line through the datasheet's 0.72 mA at 8 × 1.968 mA and 4.5 mA at 8 × 25 mA."""
    return 0.72 + (led_ma - 15.744) * (4.5 - 0.72) / (200 - 15.744) if led_ma else 0.06


def _pin_findings(board: Board, anode_v: float, lit: list[Output]) -> Iterator[Finding]:
    # A pin is highest while its sink is off, when only leakage flows through the LED.
    off_v = {
        name: anode_v - board.forward_v(index, LEAKAGE_MA)
        for index, name in enumerate(board.channels)
        if index + 1 not in board.open
    }
    name = max(off_v, key=off_v.__getitem__, default="")
    worst = max(lit, key=lambda output: output.headroom_v, default=None)
    if name and off_v[name] > (limit_v := board.vin_v + ABOVE_SUPPLY_V) + 1e-9:
        message = (
            f"{name}'s pin is at {off_v[name]:.2f} V while it is off, above the absolute maximum "
            f"of {limit_v:.2f} V (vin + 0.3 V). Lower the anode supply, or clamp the pin."
        )
        yield over_rating("pin-voltage", message, off_v[name], Severity.ERROR)
    elif worst and worst.headroom_v > (limit_v := board.vin_v - BELOW_SUPPLY_V) + 1e-9:
        message = (
            f"{worst.name}'s pin is at {worst.headroom_v:.2f} V, above the {limit_v:.2f} V "
            "(vin − 1.5 V) up to which the current is accurate. Lower the anode supply."
        )
        yield warning("pin-voltage", message, worst.headroom_v)
