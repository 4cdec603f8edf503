"""The MP3397's output voltage, protections and ratings."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, cast

from ...electrical.ratings import Operating, Ratings, peak_findings, range_findings
from ...electrical.series import value_above, value_below
from ...electrical.sinks import needed_v, sink_findings, sink_outputs, total_ma
from ...findings import Finding, Severity, error, note, over_rating, warning
from ...outputs import Drive, Output, Prediction
from ...units import ma, percent, si
from . import pins
from .boost import MAX_DUTY, Boost
from .settings import Board

LIMIT_MA = 350.0
LEAST_MA = 10.0
CONTINUOUS_MA = 220.0  # the most that the datasheet shows above 10 % duty
HEADROOM_V = 0.39
SHORT_V = 6.3
SINK_MAX_V = 55.0
SWITCHING_HZ = (150e3, 500e3)
ASSUMED_OVP = 1.15
_TSSOP = Ratings(
    supply_v=pins.SUPPLY_V,
    absolute_max_v=30,
    theta_ja_c_per_w=45,
    junction_max_c=125,
    dissipation_max_mw=2780,
    derating_c=150,
    ambient_c=(-40, 125),
    lockout_v=4.2,
    shutdown_c=150,
)
RATINGS = {
    "tssop16": _TSSOP,
    "soic16": replace(_TSSOP, theta_ja_c_per_w=80, dissipation_max_mw=1560),
}


class Marks(NamedTuple):
    enabled: bool
    marked: frozenset[int]


def over_voltage_strings(board: Board, marked: frozenset[int]) -> frozenset[int]:
    """The strings whose sink is so high that the chip takes them for shorted."""
    live = [n not in marked and n not in board.open for n in range(1, board.strings + 1)]
    drive = Drive.steady(tuple(board.string_ma * on for on in live))
    outputs = sink_outputs(board, drive, _regulated_v(board, drive), HEADROOM_V)
    return frozenset(n for n, output in enumerate(outputs, 1) if output.headroom_v > SHORT_V)


def healthy_output_v(board: Board) -> float:
    """The output voltage with every string whole and lit."""
    whole = replace(board, open=(), short=()) if board.open or board.short else board
    return needed_v(whole, Drive.steady((board.string_ma,) * board.strings), HEADROOM_V)


def _regulated_v(board: Board, drive: Drive) -> float:
    """A boost converter cannot go below its input, nor past its duty limit or OVP."""
    ceiling_v = min(board.vin_v / (1 - MAX_DUTY), board.ovp_v or math.inf)
    return max(min(needed_v(board, drive, HEADROOM_V), ceiling_v), board.vin_v)


def predict(board: Board, drive: Drive) -> Prediction:
    marks = cast(Marks, drive.detail)
    output_v = _regulated_v(board, drive)
    if any(drive.duty[number - 1] for number in board.open):  # not yet marked off
        output_v = max(board.ovp_v or ASSUMED_OVP * healthy_output_v(board), board.vin_v)
    outputs = sink_outputs(board, drive, output_v, HEADROOM_V)
    chips = math.ceil(board.strings / pins.STRINGS_PER_CHIP)
    load_mw = total_ma(outputs) * output_v
    boost_mw = load_mw / board.efficiency if output_v > board.vin_v else load_mw
    input_mw = boost_mw + board.vin_v * (4.0 if marks.enabled else 0.002) * chips
    values = {"switching_kHz": board.switching_hz / 1000, "output_V": output_v}
    remedy = "Raise vin or the OVP point, or use fewer LEDs in series"
    point = Operating(
        outputs,
        input_mw / board.vin_v,
        input_mw,
        elsewhere_mw=boost_mw - load_mw,
        dimming_hz=drive.dimming_hz,
        values=values | ({"ovp_V": board.ovp_v} if board.ovp_v else {}),
        findings=[
            *sink_findings(board, drive, outputs, HEADROOM_V, remedy),
            *_part_findings(board),
            *_converter_findings(board),
            *_dimming_findings(board, drive),
            *_mark_findings(board, marks.marked),
        ],
        packages=chips,
        stopped={"output_V": board.vin_v},  # through the inductor and the diode
    )
    return RATINGS[board.package].predict(board, point, tolerance=1 / 32 + board.tolerance)


def _part_findings(board: Board) -> Iterator[Finding]:
    remedy = "Use an rosc of 127 kΩ to 412 kΩ"
    what = "The switching frequency"
    yield from range_findings("switching", what, board.switching_hz, SWITCHING_HZ, "Hz", remedy)
    if board.string_ma > LIMIT_MA:
        least_ohm = value_above(board.set_resistors["rset"].ohm(LIMIT_MA))
        asked = [Output("Each string", board.string_ma, 1.0)]
        yield from peak_findings(asked, LIMIT_MA, f"Raise rset to {si(least_ohm, 'Ω')}")
    if board.string_ma < LEAST_MA:
        message = f"A string carries {ma(board.string_ma)}, below the rated {LEAST_MA:g} mA."
        yield warning("low-current", f"{message} Lower rset, and dim by duty.")
    if (board.rhigh_ohm is None) != (board.rlow_ohm is None):
        yield note("ovp-divider", "The OVP point needs both rhigh and rlow. Give the other too.")


def _converter_findings(board: Board) -> Iterator[Finding]:
    output_v, load_a = healthy_output_v(board), board.string_ma * board.strings / 1000
    boost = Boost(board.vin_v, output_v, load_a, board.switching_hz, board.efficiency)
    if (top_v := max(output_v, board.ovp_v or 0)) > SINK_MAX_V:
        message = f"The output reaches {top_v:.1f} V, which a shorted string puts on its sink,"
        remedy = "Use fewer LEDs in series, or a lower OVP point."
        yield over_rating("sink-voltage", f"{message} above its {SINK_MAX_V:g} V. {remedy}")
    if boost.duty <= 0:
        message = f"The strings need {output_v:.1f} V, and a boost cannot go below its input of"
        yield warning("output-below-input", f"{message} {board.vin_v:g} V. Add LEDs in series.")
        return
    if boost.duty > MAX_DUTY:
        message = f"The converter needs a duty of {percent(boost.duty)}, above its 90 %."
        yield error("boost-duty", f"{message} Raise vin to {output_v * (1 - MAX_DUTY):.1f} V.")
    if board.ovp_v and not 1.095 <= (ratio := board.ovp_v / output_v) <= 1.205:
        yield Finding(
            Severity.WARNING if ratio < 1.1 else Severity.NOTE,
            "ovp",
            f"OVP trips at {board.ovp_v:.1f} V, {ratio:.2f} times the output. Set rhigh and rlow "
            f"for {1.1 * output_v:.1f} V to {1.2 * output_v:.1f} V.",
        )
    if board.inductor_h and board.inductor_h < boost.minimum_inductor_h:
        yield warning(
            "inductor",
            f"With {si(board.inductor_h, 'H')} the converter leaves continuous conduction. "
            f"Use at least {si(boost.minimum_inductor_h, 'H', 3)}.",
        )
    if board.inductor_h and board.rsense_ohm:
        most_ohm = boost.maximum_rsense_ohm(board.inductor_h)
        if board.rsense_ohm > most_ohm:
            yield warning(
                "current-limit",
                f"The peak of {boost.peak_a(board.inductor_h):.2f} A takes rsense past 120 mV, "
                f"80 % of the current limit. Use at most {si(value_below(most_ohm), 'Ω')}.",
            )


def _dimming_findings(board: Board, drive: Drive) -> Iterator[Finding]:
    duty, frequency_hz = max(drive.duty), drive.dimming_hz
    if board.string_ma > CONTINUOUS_MA and duty > 0.1 + 1e-9:
        yield over_rating(
            "pulsed-current",
            f"{ma(board.string_ma)} at {percent(duty)} is beyond the datasheet, which shows more "
            f"than {CONTINUOUS_MA:g} mA only at 10 % duty. Lower the duty, or raise rset.",
            duty,
        )
    if not 0 < duty < 1:
        return
    what, remedy = "The dimming frequency", "Change the PWM frequency, or cbosc for a DC input"
    yield from range_findings(
        "dimming-frequency", what, frequency_hz, pins.DIMMING_HZ, "Hz", remedy
    )
    if duty < (least := pins.minimum_duty(frequency_hz)) - 1e-9:
        yield warning(
            "minimum-duty",
            f"A duty of {percent(duty)} is below the {percent(least)} that the sinks follow at "
            f"{si(frequency_hz, 'Hz')}. Raise the duty, or lower the frequency.",
            least / duty,
        )


def _mark_findings(board: Board, marked: frozenset[int]) -> Iterator[Finding]:
    stopped = " With every string off, the converter stops." * (len(marked) >= board.strings)
    for code, numbers, cause in (
        ("open-string", marked & set(board.open), "open, which drove the output to OVP"),
        ("shorted-string", marked - set(board.open), f"sink above {SHORT_V} V, or open earlier"),
    ):
        if names := ", ".join(f"LED{number}" for number in sorted(numbers)):
            message = f"{names} marked off: {cause}.{stopped} Repair the string, then cycle EN."
            yield warning(code, message, len(numbers))
