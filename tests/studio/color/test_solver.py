import json
from statistics import mean

import numpy as np
import pytest

from ledstudio.color import die_color, lightness, lightness_names, mixed, parse_color, solve
from ledstudio_drivers import Device, InputError, Simulation
from ledstudio_drivers.led import Die, presets
from ledstudio_drivers.script import together

from .reference import DUTIES, PEAKS, PRIMARIES, WHITE, all_lab, lab, least_delta_e, random_colors

IDEAL = Device.of("rgb", "ncp5623b", led="srgb")
TYPICAL = Device.of("rgb", "ncp5623b")
BAR = Device.of("bar", "sc620", rgb="5+2+7", rgb_led="srgb")


def solved(device, text, like=None):
    return solve(device, parse_color(text), like or device.chip.settings())


def played(device, settings):
    simulation = Simulation(together([(device, device.plan(None, settings))]))
    assert not any(finding.beyond_rating for finding in simulation.findings)
    return [output.average_ma for output in simulation.at()[device.name].channels]


def test_the_reference_computes_lab_as_coloraide_does():
    colors = random_colors(50) + random_colors(50, 20)
    assert all_lab(np.array(colors)) == pytest.approx(np.array([*map(lab, colors)]), abs=1e-6)


@pytest.mark.parametrize("brightest", [255, 63])
def test_the_solver_matches_an_exhaustive_search(brightest):
    colors, errors = random_colors(120, brightest), []
    for wanted in colors:
        solution = solve(IDEAL, wanted, IDEAL.chip.settings())
        shown = [PEAKS[solution.step] * DUTIES[code] for code in solution.codes]
        errors.append(np.linalg.norm(lab(shown) - lab(wanted)))
        assert solution.delta_e == pytest.approx(errors[-1], abs=0.01)
        assert solution.reached == pytest.approx(shown, abs=1e-4)
        assert solution.in_gamut
    assert mean(errors) <= 1.01 * mean(map(least_delta_e, colors))


def test_it_also_matches_for_an_led_that_cannot_show_every_color():
    device = Device.of("rgb", "ncp5623b", led="rgb-small")
    xy = [die.color for die in presets()["rgb-small"].dies]
    rows = np.array([[x / y, 1, (1 - x - y) / y] for x, y in xy]) * [[140], [420], [90]]
    rows *= np.linalg.solve(rows.T, WHITE).max()
    dies = tuple(map(tuple, rows @ np.linalg.inv(PRIMARIES)))
    colors = [*random_colors(40), *((r, g / 50, b) for r, g, b in random_colors(40))]

    solutions = [solve(device, wanted, device.chip.settings()) for wanted in colors]

    assert 10 < sum(not solution.in_gamut for solution in solutions) < 60
    assert mean(s.delta_e for s in solutions) == pytest.approx(
        mean(least_delta_e(wanted, dies) for wanted in colors), rel=0.02
    )


@pytest.mark.parametrize(
    ("board", "step"),
    [({}, 30), ({"rbias": "48k"}, 29), ({"vin": 3.0}, 29), ({"rbias": "30k"}, 29)],
    ids=["70 mA", "90 mA is above 75", "70 mA is above 55", "a 48 mA peak"],
)
def test_full_scale_is_the_highest_step_within_the_limits(board, step):
    device = Device.of("rgb", "ncp5623b", led="srgb", **board)
    white = solved(device, "white")
    assert (white.step, white.codes) == (step, (31, 31, 31))
    assert any(played(device, white.settings))


def test_black_is_dark():
    assert played(IDEAL, solved(IDEAL, "black").settings) == [0, 0, 0]


def test_codes_follow_the_wiring():
    assert solved(Device.of("a", "ncp5623b", led="srgb", wiring="gbr"), "red").codes == (0, 0, 31)
    assert played(BAR, solved(BAR, "red").settings) == [0, 0, 0, 0, 25, 0, 0, 0]


def test_white_is_balanced_from_the_dies():
    currents_ma = played(TYPICAL, solved(TYPICAL, "white").settings)
    dies = zip(presets()["rgb"].dies, currents_ma, strict=True)
    total = sum(
        np.array([*die.color, 1 - sum(die.color)]) / die.color[1] * die.intensity_mcd * ma
        for die, ma in dies
    )
    assert total[:2] / total.sum() == pytest.approx([0.3127, 0.3290], abs=0.003)


@pytest.mark.parametrize("color", ["#102030", "orange", "black"])
def test_other_channels_keep_their_currents(color):
    levels_ma = (3.5, 0, 12, 0.5, 0, 0, 0, 7)
    like = BAR.chip.settings(enabled=(True,) * 7 + (False,), levels_ma=levels_ma, step_ma=0.5)
    settings = solved(BAR, color, like).settings
    assert [settings.levels_ma[i] for i in (0, 2, 3, 5, 7)] == [3.5, 12, 0.5, 0, 7]
    assert not settings.enabled[7]


def test_other_channels_are_rounded_only_when_the_color_needs_a_larger_step():
    like = BAR.chip.settings(enabled=(True,) * 8, levels_ma=(1.40625,) + (0,) * 7, step_ma=0.03125)
    assert played(BAR, solved(BAR, "#404040", like).settings)[0] == 1.40625
    assert played(BAR, solved(BAR, "white", like).settings) == [1.5, 25, 0, 0, 25, 0, 25, 0]


def test_dies_that_cannot_mix_white_still_give_an_answer():
    red = "xy 0.7 0.3, 500 mcd, 2 V at 20 mA"
    solution = solved(Device.of("a", "ncp5623b", led=f"Reds: {red}; {red}; {red}"), "blue")
    assert not solution.in_gamut
    assert 50 < solution.delta_e < 140  # no worse than black, which is 137.6 away


def test_mixing_and_lightness():
    currents_ma = [0, 25, 25 * 0.18, 0, 12.5, 0, 0, 25]
    assert mixed(BAR, currents_ma) == pytest.approx((0.5, 1, 0), abs=1e-4)
    assert lightness_names(BAR) == ("RGB", "LED1", "LED3", "LED4", "LED6", "LED8")
    expected = (lab((0.5, 1, 0))[0], 0, 49.496, 0, 0, 100)
    assert lightness(BAR, currents_ma) == pytest.approx(expected, abs=0.01)


def test_a_die_has_the_hue_of_its_chromaticity_or_wavelength():
    assert die_color(presets()["srgb"].dies[1]) == pytest.approx((0, 1, 0), abs=1e-9)
    amber = die_color(Die(590.0, 100, ((20, 2),)))
    assert amber == pytest.approx(die_color(Die((0.5752, 0.4242), 100, ((20, 2),))), abs=0.002)


def test_a_device_without_an_rgb_led_says_what_to_do():
    with pytest.raises(InputError, match="led=rgb"):
        solved(Device.of("bar", "sc620"), "red")


def test_the_command_prints_the_contracted_keys(cli):
    status, out, _ = cli("color", "white", "#F00", "--device", "a ncp5623b led=srgb", "--json")
    assert status == 0
    assert [[row[k] for k in ("color", "step", "pwm")] for row in json.loads(out)] == [
        ["white", 30, [31, 31, 31]],
        ["#F00", 30, [31, 0, 0]],
    ]
    assert json.loads(out)[0]["delta_e"] < 0.01
    assert "out of gamut" in cli("color", "blue")[1]
