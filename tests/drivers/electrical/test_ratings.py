"""Supply, heat and dropout, against the datasheets' ratings and hand calculations."""

import pytest
from pytest import approx

from ledstudio_drivers.chips.mp3397.electrical import RATINGS as MP3397
from ledstudio_drivers.chips.ncp5608.electrical import RATINGS as NCP5608
from ledstudio_drivers.chips.ncp5623b.electrical import RATINGS as NCP5623B
from ledstudio_drivers.chips.sc644.electrical import RATINGS as SC644
from ledstudio_drivers.electrical.series import E12, E96, nearest_value, value_above, value_below
from tests.support import currents, outputs, problems

LIGHT = {
    "ncp5623b": ["write 5f", "write 7f", "write 9f", "write 3f"],
    "ncp5608": ["write 02 64"],
    "sc620": ["write 09 0f", "write 01 32", "write 00 01"],
    "sc644": ["write 01 1f", "write 00 3f", "write 05 0f"],
    "mp3397": ["pwm 200Hz 100%"],
}


def lit(chip, board=""):
    return "\n".join([f"device d {chip} {board}", *(f"d {line}" for line in LIGHT[chip])])


def finding(text, code):
    return next((found for found in outputs(text).findings if found.code == code), None)


@pytest.mark.parametrize(
    ("chip", "low_v", "high_v", "absolute_v"),
    [
        ("ncp5623b", 2.7, 5.5, 7),
        ("ncp5608", 2.7, 5.5, 7),
        ("sc620", 2.7, 5.5, 6),
        ("sc644", 2.9, 5.5, 6),
        ("mp3397", 5, 28, 30),
    ],
)
def test_supply(chip, low_v, high_v, absolute_v):
    def graded(vin_v):
        found = finding(f"device d {chip} vin={vin_v:g}", "supply")
        return found and (found.severity, found.beyond_rating)

    assert graded(low_v) is graded(high_v) is None
    assert graded(low_v - 0.01) == ("warning", False)
    assert graded(high_v + 0.01) == graded(absolute_v) == ("warning", True)
    assert graded(absolute_v + 0.01) == ("error", True)


@pytest.mark.parametrize(
    ("chip", "board", "lockout_v"),
    [("sc620", "anode=4", 2), ("sc644", "", 2.7), ("mp3397", "", 4.2)],
)
def test_undervoltage_lockout(chip, board, lockout_v):
    assert any(currents(lit(chip, f"{board} vin={lockout_v}")))
    locked = lit(chip, f"{board} vin={lockout_v - 0.01:g}")
    assert not any(currents(locked))
    assert "undervoltage" in problems(locked)
    assert not outputs(locked).values.get("ldo1_V")


@pytest.mark.parametrize("chip", ["ncp5623b", "ncp5608", "sc620", "sc644"])
def test_ambient(chip):
    found = [problems(f"device d {chip} ambient={c}") for c in (-41, -40, 85, 86)]
    assert found == [{"ambient"}, set(), set(), {"ambient"}]


@pytest.mark.parametrize(
    ("ratings", "ambient_c", "limit_mw"),
    [
        (NCP5623B, 85, 200),
        (NCP5608, 85, 250),
        (SC644, 25, 1850),
        (SC644, 85, 1850),
        (MP3397["tssop16"], 25, 2780),
        (MP3397["soic16"], 25, 1560),
        (MP3397["tssop16"], 105, 1000),  # (150 − 105) / 45
        (NCP5623B, 130, 0),
    ],
)
def test_dissipation_ratings(ratings, ambient_c, limit_mw):
    assert ratings.dissipation_limit_mw(ambient_c) == approx(limit_mw, rel=0.001)


@pytest.mark.parametrize(
    ("chip", "board", "theta_ja"),
    [
        ("ncp5623b", "", 200),
        ("ncp5608", "", 160),
        ("sc620", "", 39),
        ("sc644", "", 35),
        ("mp3397", "", 45),
        ("mp3397", "package=soic16", 80),
    ],
)
def test_thermal_resistance(chip, board, theta_ja):
    values = outputs(lit(chip, f"{board} ambient=40")).values
    assert (values["junction_C"] - 40) / values["dissipation_mW"] * 1000 == approx(theta_ja)


def test_a_finding_gives_the_value_the_limit_and_a_remedy():
    # 60 mA × (5.5 − 2) V + 0.35 mA × 5.5 V = 212 mW
    board = "rbias=72k vin=5.5 vf=2"
    assert problems(lit("ncp5623b", board)) == set()
    hot = lit("ncp5623b", f"{board} ambient=85")
    assert problems(hot) == {"dissipation", "junction-temperature"}
    assert finding(hot, "dissipation").message == (
        "The package dissipates 212 mW, above its 200 mW at 85 °C. "
        "Lower the current, the supply or the ambient."
    )


@pytest.mark.parametrize(
    ("chip", "shutdown_c"), [("ncp5608", 160), ("sc620", 155), ("sc644", 165), ("mp3397", 150)]
)
def test_thermal_shutdown_thresholds(chip, shutdown_c):
    ambient_c = shutdown_c - (outputs(lit(chip)).values["junction_C"] - 25)
    cooler, hotter = (lit(chip, f"ambient={ambient_c + margin:.2f}") for margin in (-0.1, 0.1))
    assert currents(cooler) == currents(lit(chip))
    assert sum(currents(hotter)) < sum(currents(cooler))
    assert "thermal-shutdown" in problems(hotter) - problems(cooler)


def test_a_chip_that_can_cool_cycles_about_its_hysteresis():
    # 400 mA × 2.2 V + 0.8 mA × 4.2 V = 883 mW would add 141 °C, and 120 °C is left up to 145 °C.
    prediction = outputs(lit("ncp5608", "vin=4.2 vf=2"))
    assert prediction.values["junction_C"] == approx(145)
    assert prediction.channels[4].duty == approx(120 / (0.88336 * 160))


def test_in_dropout_the_sink_is_a_resistor():
    # 150 mV at 25 mA is 6 Ω, and 60 mV are left for it.
    text = lit("sc620", "vf=3.4 vin=3.46")
    assert currents(text)[0] == approx(10, abs=0.001)
    assert "of its 25.0 mA: it needs 3.55 V and gets 3.46 V" in finding(text, "headroom").message


def test_in_dropout_the_led_slides_down_its_curve():
    # The white LED takes 3.2 V at 10 mA, and the sink 60 mV.
    assert currents(lit("sc620", "vin=3.26"))[0] == approx(10, abs=0.001)


def test_a_pump_sags_through_its_resistance():
    # 5.4 V = 4.8 V + 12 Ω × 3 I + 7.5 Ω × I
    assert currents(lit("ncp5623b", "rbias=72k vin=2.7 vf=4.8")) == approx(
        [600 / 43.5] * 3, abs=0.01
    )


def test_the_peak_decides_the_ratio_and_the_average_the_heat():
    # At 30 mA the LED needs 3.37 V + 0.43 V × ln 1.2 / ln 4 = 3.4266 V. At the average, 2.9 V.
    values = outputs("device d ncp5623b led=white rbias=48k vin=3.4\nd write 41\nd write 3f").values
    assert values["pump_ratio"] == 2
    assert values["dissipation_mW"] == approx(30 / 32 * (6.8 - 3.4266) + 0.35 * 3.4, abs=0.001)


@pytest.mark.parametrize(
    ("chip", "board", "tolerance"),
    [
        ("ncp5623b", "", 0.04),
        ("ncp5623b", "tolerance=5%", 0.08),
        ("ncp5608", "", 0.03),
        ("sc620", "", 0.07),
        ("sc644", "", 0.08),
        ("mp3397", "", (33 - 32) / 32 + 0.01),
    ],
)
def test_tolerance_is_the_chips_and_the_resistors(chip, board, tolerance):
    assert outputs(lit(chip, board)).tolerance == approx(tolerance)


@pytest.mark.parametrize(("chip", "number"), [("ncp5623b", 2), ("ncp5608", 5), ("sc620", 1)])
def test_an_open_led_that_no_chip_detects_is_a_note(chip, number):
    text = lit(chip, f"open={number}")
    assert (currents(text)[number - 1], finding(text, "open-led").severity) == (0, "note")


def test_preferred_values():
    assert E96[:4] + E96[47:49] + E96[-3:] == (100, 102, 105, 107, 309, 316, 931, 953, 976)
    assert (nearest_value(9.9e3), value_above(977), value_below(0.0999)) == (10e3, 1000, 0.0976)
    assert (value_above(8.3e-6, E12), value_above(47e-6, E12)) == (10e-6, 47e-6)
