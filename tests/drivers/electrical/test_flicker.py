"""Flicker against the lines of IEEE 1789-2015."""

import pytest
from pytest import approx

from ledstudio_drivers.electrical.flicker import grade
from tests.support import outputs


@pytest.mark.parametrize(
    ("hertz", "percent", "expected"),
    [
        (60, 0.5, "no-effect"),
        (60, 1.4, "low-risk"),
        (60, 1.6, "above-low-risk"),
        (100, 3.3, "no-effect"),
        (100, 7.9, "low-risk"),
        (100, 8.1, "above-low-risk"),
        (1249, 100, "above-low-risk"),
        (1251, 100, "low-risk"),
        (3000, 100, "low-risk"),
        (3001, 100, "no-effect"),
        (50, 0, "no-effect"),
    ],
)
def test_grades(hertz, percent, expected):
    assert grade(hertz, percent) == expected


@pytest.mark.parametrize(
    ("text", "hertz", "graded"),
    [
        ("device d mp3397\nd pwm 200Hz 25%", 200, "above-low-risk"),
        ("device d ncp5623b\nd write 48\nd write 7f\nd write 3d", 2100, "low-risk"),
    ],
)
def test_ordinary_pwm_is_a_note(text, hertz, graded):
    prediction = outputs(text)
    names = ("dimming_Hz", "modulation_percent", "flicker_index", "flicker")
    assert [prediction.values[name] for name in names] == [hertz, 100, approx(0.75), graded]
    (finding,) = prediction.findings
    assert (finding.code, finding.severity) == ("flicker", "note")
    assert "audible" in finding.message


def test_20_khz_is_not_audible():
    (finding,) = outputs("device d mp3397\nd pwm 20kHz 50%").findings
    assert "audible" not in finding.message


@pytest.mark.parametrize("duty", ["0%", "100%"])
def test_steady_light_has_no_modulation(duty):
    prediction = outputs(f"device d mp3397\nd pwm 200Hz {duty}")
    assert (prediction.values["flicker_index"], prediction.values["flicker"]) == (0, "no-effect")
    assert prediction.findings == ()
