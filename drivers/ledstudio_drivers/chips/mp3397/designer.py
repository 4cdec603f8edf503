"""From a wanted backlight to standard parts (MP3397 datasheet, Application Information)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...electrical.series import E12, E96, nearest_value, nearest_within, value_above, value_below
from ...errors import BadKeyError
from ...findings import Finding, note
from ...record import keys_of
from ...units import ma, si
from . import pins
from .boost import MAX_DUTY, Boost
from .electrical import CONTINUOUS_MA, HEADROOM_V, LEAST_MA, LIMIT_MA, SINK_MAX_V, SWITCHING_HZ
from .request import Request
from .settings import Board

__all__ = ["Design", "Request", "design"]

OVP_RATIO = (1.1, 1.2)
DRIVE_V = 6.0
MOSFET_MARGIN = 1.5
LEAST_INDUCTOR_H = 1e-6
LEAST_RSENSE_OHM = 0.001

# fmt: off
_FIGURES = {  # label, plain unit, and the plain units in one of the value's own
    "output_V":            ("Output",                       "V",  1),
    "ovp_V":               ("OVP point",                    "V",  1),
    "string_mA":           ("String current",               "A",  1e-3),
    "switching_kHz":       ("Switching",                    "Hz", 1e3),
    "dimming_Hz":          ("Dimming with a DC input",      "Hz", 1),
    "chips":               ("Chips",                        "",   1),
    "duty":                ("Duty",                         "%",  1),
    "minimum_inductor_uH": ("Least inductance, any input",  "H",  1e-6),
    "input_A":             ("Input current",                "A",  1),
    "ripple_A":            ("Inductor ripple",              "A",  1),
    "peak_A":              ("Inductor peak",                "A",  1),
    "inductor_rms_A":      ("Inductor RMS",                 "A",  1),
    "switch_rms_A":        ("MOSFET RMS",                   "A",  1),
    "mosfet_V":            ("MOSFET voltage rating, above", "V",  1),
    "mosfet_A":            ("MOSFET current rating, above", "A",  1),
    "conduction_loss_W":   ("Conduction loss",              "W",  1),
    "switching_loss_W":    ("Switching loss",               "W",  1),
    "gate_loss_W":         ("Gate loss",                    "W",  1),
}
# fmt: on


class Rows(NamedTuple):
    """Pairs of label and text."""

    parts: list[tuple[str, str]]
    figures: list[tuple[str, str]]


@dataclass(frozen=True)
class Design:
    """The values are those of the chosen parts, at the lowest input."""

    request: Request
    parts: Mapping[str, float]
    """By board key, in Ω, H and F."""
    values: Mapping[str, float]
    findings: tuple[Finding, ...]

    def rows(self) -> Rows:
        keys = keys_of(Board)
        return Rows(
            [(keys[name].label, keys[name].kind.text(part)) for name, part in self.parts.items()],
            [
                (label, si(self.values[name] * factor, unit, 3))
                for name, (label, unit, factor) in _FIGURES.items()
            ],
        )

    def inductor_current(self, periods: int = 3) -> tuple[list[float], list[float]]:
        """The corners of the waveform: times in µs, and amps."""
        period_us, peak_a = 1000 / self.values["switching_kHz"], self.values["peak_A"]
        shares = [n + on for n in range(periods) for on in (0, self.values["duty"])] + [periods]
        valley_a = max(peak_a - self.values["ripple_A"], 0.0)
        return [share * period_us for share in shares], [valley_a, peak_a] * periods + [valley_a]

    def applied_to(self, board: Board) -> Board:
        """The board with these parts and strings. Faults and `scale` belonged to the old ones."""
        request, keys = self.request, keys_of(Board)
        low_v, high_v = request.vin_v
        return replace(
            board,
            vin_v=board.vin_v if low_v <= board.vin_v <= high_v else low_v,
            leds=request.leds,
            vf_v=request.vf_v,
            strings=request.strings,
            efficiency=request.efficiency,
            open=(),
            short=(),
            scale=1.0,
        ).updated({name: keys[name].kind.dump(part) for name, part in self.parts.items()})


def design(request: Request) -> Design:
    output_v = request.leds * request.vf_v + HEADROOM_V
    _check_voltages(request, output_v)
    rhigh_ohm, rlow_ohm = _divider(output_v)
    ohm = pins.RSET.ohm
    rset_ohm = nearest_within(ohm(request.current_ma), ohm(LIMIT_MA), ohm(LEAST_MA))
    rosc_ohm = _timing_part(pins.OSCILLATOR_HZ_OHM, request.switching_hz, SWITCHING_HZ, E96)
    cbosc_f = _timing_part(pins.SAWTOOTH_HZ_F, request.dimming_hz, pins.DIMMING_HZ, E12)

    string_ma, (low_v, high_v) = pins.string_ma(rset_ohm), request.vin_v
    load_a = string_ma * request.strings / 1000
    boost = Boost(low_v, output_v, load_a, pins.switching_hz(rosc_ohm), request.efficiency)
    # Currents are worst at the lowest input, but conduction breaks first at a duty of one third.
    least_h = replace(boost, vin_v=min(max(output_v * 2 / 3, low_v), high_v)).minimum_inductor_h
    inductor_h = value_above(max(least_h, LEAST_INDUCTOR_H), E12)
    rsense_ohm = value_below(boost.maximum_rsense_ohm(inductor_h))
    if rsense_ohm < LEAST_RSENSE_OHM:
        message = f"The inductor would peak at {boost.peak_a(inductor_h):.0f} A, too much to sense."
        raise BadKeyError("current", f"{message} Raise vin, or lower the current.")

    parts = {
        "rset": rset_ohm,
        "rosc": rosc_ohm,
        "rhigh": rhigh_ohm,
        "rlow": rlow_ohm,
        "inductor": inductor_h,
        "rsense": rsense_ohm,
        "cbosc": cbosc_f,
    }
    values = {
        "output_V": output_v,
        "ovp_V": pins.ovp_v(rhigh_ohm, rlow_ohm),
        "string_mA": string_ma,
        "switching_kHz": boost.switching_hz / 1000,
        "dimming_Hz": pins.sawtooth_hz(cbosc_f),
        "chips": math.ceil(request.strings / pins.STRINGS_PER_CHIP),
        "duty": boost.duty,
        "minimum_inductor_uH": least_h * 1e6,
        "input_A": boost.input_a,
        "ripple_A": boost.ripple_a(inductor_h),
        "peak_A": boost.peak_a(inductor_h),
        "inductor_rms_A": boost.inductor_rms_a(inductor_h),
        **_mosfet_values(request, boost),
    }
    return Design(request, parts, values, tuple(_findings(boost, values)))


def _check_voltages(request: Request, output_v: float) -> None:
    (low_v, high_v), need = request.vin_v, f"The strings need {output_v:.1f} V"
    if output_v <= high_v:
        raise BadKeyError(
            "leds",
            f"{need}, and a boost's output cannot be below its input of {high_v:g} V. "
            "Add LEDs in series, or lower vin.",
        )
    if (duty := 1 - low_v / output_v) > MAX_DUTY:
        raise BadKeyError(
            "vin",
            f"{need}, which from {low_v:g} V takes a duty of {duty * 100:.1f} %, above the chip's "
            f"{MAX_DUTY * 100:g} %. Raise vin, or use fewer LEDs in series.",
        )
    least_v, most_v = pins.SUPPLY_V
    for vin_v in request.vin_v:
        if not least_v <= vin_v <= most_v:
            message = f"vin: {vin_v:g} V is out of range. Use {least_v:g} V to {most_v:g} V."
            raise BadKeyError("vin", message)


def _divider(output_v: float) -> tuple[float, float]:
    """The pair with the lowest rlow from 10 kΩ that trips within the advised band."""
    low_v, high_v = OVP_RATIO[0] * output_v, min(OVP_RATIO[1] * output_v, SINK_MAX_V)
    for rlow_ohm in (100.0 * digits for digits in E96):
        rhigh_ohm = nearest_value(rlow_ohm * ((low_v + high_v) / 2 / pins.REFERENCE_V - 1))
        if low_v <= pins.ovp_v(rhigh_ohm, rlow_ohm) <= high_v:
            return rhigh_ohm, rlow_ohm
    raise BadKeyError(
        "leds",
        f"The strings need {output_v:.1f} V, so OVP lies at {low_v:.1f} V or more, and a sink "
        f"stands at most {SINK_MAX_V:g} V. Use fewer LEDs in series, and more strings.",
    )


def _timing_part(
    constant: float, wanted_hz: float, rated_hz: tuple[float, float], series: tuple[int, ...]
) -> float:
    low_hz, high_hz = rated_hz
    return nearest_within(constant / wanted_hz, constant / high_hz, constant / low_hz, series)


def _mosfet_values(request: Request, boost: Boost) -> dict[str, float]:
    drive_v = min(DRIVE_V, boost.vin_v)  # VCC comes from a linear regulator
    if not request.vth_v <= request.vplateau_v < drive_v:
        raise BadKeyError(
            "vplateau",
            f"vplateau: {request.vplateau_v:g} V must lie from vth, {request.vth_v:g} V, to below "
            f"the gate drive of {drive_v:g} V. Choose a logic-level MOSFET.",
        )
    crossing_s = request.rg_ohm * (
        request.qgs1_c / (drive_v - request.vth_v) + request.qgd_c / (drive_v - request.vplateau_v)
    )
    return {
        "switch_rms_A": boost.switch_rms_a,
        "mosfet_V": MOSFET_MARGIN * boost.output_v,
        "mosfet_A": MOSFET_MARGIN * boost.switch_rms_a,
        "conduction_loss_W": boost.switch_rms_a**2 * request.rds_on_ohm * request.rds_factor,
        "switching_loss_W": crossing_s * boost.output_v * boost.input_a * boost.switching_hz,
        "gate_loss_W": request.qg_c * drive_v * boost.switching_hz,
    }


def _findings(boost: Boost, values: Mapping[str, float]) -> Iterator[Finding]:
    if values["chips"] > 1:
        yield note(
            "cascade",
            f"These strings take {values['chips']} chips, each with its own rset. Join their VCC, "
            "COMP, EN and DBRT pins, drive the MOSFET from the first, ground ISENSE on the rest, "
            "and dim by PWM.",
        )
    if values["string_mA"] > CONTINUOUS_MA:
        message = f"The datasheet shows more than {CONTINUOUS_MA:g} mA only at 10 % duty."
        yield note("pulsed-current", f"{message} Dim {ma(values['string_mA'])} to 10 % or less.")
    loss_w = sum(value for name, value in values.items() if name.endswith("_loss_W"))
    budget_w = boost.vin_v * boost.input_a * (1 - boost.efficiency)
    if loss_w > budget_w:
        yield note(
            "mosfet-loss",
            f"The MOSFET alone loses {si(loss_w, 'W', 3)}, above the {si(budget_w, 'W', 3)} that "
            "the assumed efficiency allows. Choose a better MOSFET, or assume less.",
        )
