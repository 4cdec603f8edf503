"""Supply and thermal ratings, their protections, and the power balance that all chips share."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from ..board import Board
from ..findings import Finding, Severity, error, over_rating, warning
from ..outputs import Output, Prediction
from ..units import ma, si
from .flicker import flicker
from .sinks import led_power_mw, total_ma

_COOLER = "Lower the current, the supply or the ambient"


@dataclass(frozen=True)
class Operating:
    """A chip's operating point before any protection acts."""

    outputs: list[Output]
    input_ma: float
    input_mw: float
    elsewhere_mw: float = 0.0
    """Power that ends neither in the LEDs nor in the chip: LDO loads and boost losses."""
    dimming_hz: float = 0.0
    values: Mapping[str, float | str] = field(default_factory=dict)
    findings: Iterable[Finding] = ()
    packages: int = 1
    stopped: Mapping[str, float] = field(default_factory=dict)
    """What becomes of `values` when a protection stops the chip."""


@dataclass(frozen=True, kw_only=True)
class Ratings:
    supply_v: tuple[float, float]
    absolute_max_v: float
    theta_ja_c_per_w: float
    junction_max_c: float
    dissipation_max_mw: float | None = None
    derating_c: float | None = None
    """The ambient at which the package may dissipate nothing, if not `junction_max_c`."""
    ambient_c: tuple[float, float] = (-40, 85)
    lockout_v: float = 0.0
    shutdown_c: float = math.inf
    hysteresis_c: float = 30.0

    def predict(self, board: Board, point: Operating, tolerance: float) -> Prediction:
        """Let the protections act on an operating point, and check it against the ratings."""
        led_mw = led_power_mw(point.outputs)
        heat_mw = max(point.input_mw - led_mw - point.elsewhere_mw, 0.0) / point.packages
        rise_c = heat_mw * self.theta_ja_c_per_w / 1000
        findings = [*self._board_findings(board)]
        if board.vin_v < self.lockout_v:
            running = 0.0
            findings += (finding for finding in point.findings if finding.beyond_rating)
        else:
            running = self._running_share(board.ambient_c, rise_c)
            findings += [*point.findings, *self._heat_findings(board, heat_mw, rise_c, running)]
        values = dict(point.values)
        outputs = point.outputs
        if point.dimming_hz:
            flicker_values, notes = flicker(outputs if running else [], point.dimming_hz)
            values |= flicker_values
            findings += notes
        if not running:
            outputs = [Output(output.name, 0.0, 0.0) for output in outputs]
            values |= point.stopped
        elif running < 1:
            outputs = [output._replace(duty=output.duty * running) for output in outputs]
        values |= {
            "input_mA": point.input_ma * running,
            "input_mW": point.input_mw * running,
            "led_mW": led_mw * running,
            "dissipation_mW": heat_mw * point.packages * running,
            "elsewhere_mW": point.elsewhere_mw * running,
            "efficiency": led_mw / point.input_mw if led_mw and running else 0.0,
            "junction_C": board.ambient_c + rise_c * running,
        }
        return Prediction(tuple(outputs), values, tuple(findings), tolerance)

    def dissipation_limit_mw(self, ambient_c: float) -> float:
        room_c = max((self.derating_c or self.junction_max_c) - ambient_c, 0.0)
        return min(room_c / self.theta_ja_c_per_w * 1000, self.dissipation_max_mw or math.inf)

    def _running_share(self, ambient_c: float, rise_c: float) -> float:
        """Thermal shutdown cycles about the middle of its hysteresis, if the chip can cool."""
        if ambient_c + rise_c <= self.shutdown_c:
            return 1.0
        if ambient_c >= self.shutdown_c - self.hysteresis_c:
            return 0.0
        return (self.shutdown_c - self.hysteresis_c / 2 - ambient_c) / rise_c

    def _board_findings(self, board: Board) -> Iterator[Finding]:
        (low_v, high_v), vin_v = self.supply_v, board.vin_v
        remedy = f"Supply {low_v:g} V to {high_v:g} V."
        if vin_v > self.absolute_max_v:
            message = f"{vin_v:g} V is above the absolute maximum of {self.absolute_max_v:g} V."
            yield over_rating("supply", f"{message} {remedy}", severity=Severity.ERROR)
        elif vin_v > high_v:
            yield over_rating("supply", f"{vin_v:g} V is above the rated supply. {remedy}")
        elif vin_v < low_v:
            yield warning("supply", f"{vin_v:g} V is below the rated supply. {remedy}")
        if vin_v < self.lockout_v:
            message = f"{vin_v:g} V is below the undervoltage lockout at {self.lockout_v:g} V"
            yield error("undervoltage", f"{message}, so the chip stays dark. {remedy}")
        low_c, high_c = self.ambient_c
        if not low_c <= board.ambient_c <= high_c:
            yield warning(
                "ambient",
                f"The ambient of {board.ambient_c:g} °C is outside the rated range. "
                f"Keep it from {low_c:g} °C to {high_c:g} °C.",
            )

    def _heat_findings(
        self, board: Board, heat_mw: float, rise_c: float, running: float
    ) -> Iterator[Finding]:
        junction_c = board.ambient_c + rise_c
        limit_mw = self.dissipation_limit_mw(board.ambient_c)
        if heat_mw > limit_mw:
            yield over_rating(
                "dissipation",
                f"The package dissipates {si(heat_mw / 1000, 'W', 3)}, above its "
                f"{si(limit_mw / 1000, 'W', 3)} at {board.ambient_c:g} °C. {_COOLER}.",
                heat_mw,
            )
        if junction_c > self.junction_max_c:
            yield over_rating(
                "junction-temperature",
                f"Held for long, this takes the junction to {junction_c:.0f} °C, above its "
                f"{self.junction_max_c:g} °C. {_COOLER}.",
                junction_c,
            )
        if running < 1:
            effect = f"runs {running:.0%} of the time" if running else "cannot cool and stays dark"
            yield error(
                "thermal-shutdown",
                f"The junction heads for {junction_c:.0f} °C. The chip shuts down at "
                f"{self.shutdown_c:g} °C, so it {effect}. {_COOLER}.",
                junction_c,
            )


def peak_findings(outputs: Iterable[Output], limit_ma: float, remedy: str) -> Iterator[Finding]:
    """A finding for the lit channel that is furthest above `limit_ma`, if one is."""
    worst = max((o for o in outputs if o.duty), key=lambda o: o.peak_ma, default=None)
    if worst and worst.peak_ma > limit_ma + 1e-6:
        yield over_rating(
            "peak-current",
            f"{worst.name} peaks at {ma(worst.peak_ma)}, above its {limit_ma:g} mA. {remedy}.",
            worst.peak_ma / limit_ma,
        )


def total_findings(outputs: list[Output], limit_ma: float, remedy: str) -> Iterator[Finding]:
    if (sum_ma := total_ma(outputs)) > limit_ma + 1e-6:
        message = f"The LEDs draw {ma(sum_ma)}, above the chip's {limit_ma:g} mA. {remedy}."
        yield over_rating("total-current", message, sum_ma)


def range_findings(
    code: str, what: str, value: float, rated: tuple[float, float], unit: str, remedy: str
) -> Iterator[Finding]:
    low, high = rated
    if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9):
        yield warning(
            code,
            f"{what} is {si(value, unit)}, outside {si(low, unit)} to {si(high, unit)}. {remedy}.",
        )
