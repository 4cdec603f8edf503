import math
from dataclasses import astuple

import pytest
from pytest import approx

from ledstudio.analysis import resistor_for, scale_from_measurement, set_resistors
from ledstudio_drivers import Device, InputError
from tests.support import currents, simulate

HALF_OF_30_MA = "device d ncp5623b rbias=48k {}\nd write 70\nd write 3f"


def scale(board, channel, measured_ma):
    twin = simulate(HALF_OF_30_MA.format(board)).twins["d"]
    return scale_from_measurement(twin.device, twin.state_at(), channel, measured_ma)


@pytest.mark.parametrize("board", ["", "scale=0.5"])
def test_a_measurement_sets_the_scale_whatever_it_was(board):
    assert scale(board, 1, 14.1) == 0.94
    assert currents(HALF_OF_30_MA.format("scale=0.94"))[1] == approx(14.1)


@pytest.mark.parametrize(
    ("board", "channel", "measured_ma", "reason"),
    [
        ("", 0, 10, "LED1 is dark"),
        ("", 3, 10, "no such channel"),
        ("", -1, 10, "no such channel"),
        ("open=2", 1, 10, "not in regulation"),
        ("vin=1.7", 1, 10, "not in regulation"),
        ("", 1, 0, "too far"),
        ("", 1, math.nan, "too far"),
        ("", 1, 14100, "too far"),
    ],
)
def test_a_measurement_that_says_nothing_is_refused(board, channel, measured_ma, reason):
    with pytest.raises(InputError, match=reason):
        scale(board, channel, measured_ma)


def test_set_resistors():
    chips = ("ncp5623b", "ncp5608", "mp3397", "sc620", "sc644")
    found = [set_resistors(Device.of("d", chip)) for chip in chips]
    assert found == [("rbias",), ("rbk", "rfl"), ("rset",), (), ()]


@pytest.mark.parametrize(
    ("chip", "scale", "key", "wanted_ma", "ohm", "current_ma"),
    [
        ("ncp5623b", 1, "rbias", 20, 71.5e3, 1440 / 71.5),
        ("ncp5623b", 0.9, "rbias", 20, 64.9e3, 0.9 * 1440 / 64.9),
        ("ncp5608", 1, "rbk", 20, 9.31e3, 6 * 31 / 9.31),
        ("ncp5608", 1, "rfl", 100, 7.68e3, 6 * 127 / 7.68),
        ("mp3397", 1, "rset", 120, 7.68e3, 790 * 1.23 / 8.08),
        ("mp3397", 2, "rset", 240, 7.68e3, 2 * 790 * 1.23 / 8.08),
    ],
)
def test_the_nearest_e96_resistor(chip, scale, key, wanted_ma, ohm, current_ma):
    choice = resistor_for(Device.of("d", chip, scale=scale), key, wanted_ma)
    assert astuple(choice) == approx((ohm, current_ma, current_ma / wanted_ma - 1))


@pytest.mark.parametrize(
    ("key", "wanted_ma"), [("rset", 0), ("rset", 5000), ("rset", math.nan), ("rosc", 20)]
)
def test_a_resistor_that_cannot_be_is_refused(key, wanted_ma):
    with pytest.raises(InputError, match="rset"):
        resistor_for(Device.of("d", "mp3397"), key, wanted_ma)
