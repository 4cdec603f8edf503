import json
import math
from dataclasses import astuple

import pytest
from pytest import approx

from ledstudio.analysis import Draw, draw, run_time_h
from ledstudio_drivers import InputError
from tests.support import simulate

# At 3.6 V a lit NCP5608 takes 0.5 mA of its own, and a dark one 5 µA.
PULSES = """
device a ncp5608 vin=3.6
device b ncp5608 vin=3.6 address=0x3a
a write 02 7f
a write 02 19
wait 100ms
a write 02 00
b write 02 0a
wait 300ms
"""


def test_the_average_weighs_by_time_and_the_peak_is_of_the_sum():
    average_ma = (100.505 * 100 + 40.505 * 300) / 400
    assert astuple(draw(simulate(PULSES))) == approx(
        (average_ma, 100.505, average_ma * 3.6, 100.505 * 3.6)
    )


def test_some_devices_only():
    assert draw(simulate(PULSES), ["B", "b"]).average_ma == approx((0.005 + 40.5 * 3) / 4)
    assert draw(simulate(PULSES), []) == Draw(0, 0, 0, 0)
    with pytest.raises(InputError, match="Unknown device"):
        draw(simulate(PULSES), ["c"])


def test_a_state_draws_what_it_settles_to():
    drawn = draw(simulate("device d mp3397 open=1+2+3+4\nd pwm 200Hz 50%"))
    assert drawn == Draw(4, 4, 48, 48)


def test_each_step_of_a_ramp_counts():
    text = "device d ncp5623b rbias=48k\nd write 5f\nd write 3c\nd write be\nd write e1"
    drawn = draw(simulate(text))  # 8 ms at 10 mA, 8 ms at 15 mA, and it ends at 30 mA
    assert (drawn.average_ma, drawn.peak_ma) == approx((12.85, 30.35))


def test_run_time_goes_by_energy():
    from_12_v = Draw(100, 100, 1200, 1200)
    assert run_time_h(from_12_v, 1000) == approx(3.7 / 1.2)
    assert run_time_h(from_12_v, 1000, battery_v=12) == approx(10)
    assert run_time_h(Draw(0, 0, 0, 0), 1000) == math.inf
    with pytest.raises(InputError):
        run_time_h(from_12_v, math.nan)


@pytest.fixture
def pulses(tmp_path):
    (path := tmp_path / "pulses.leds").write_text(PULSES)
    return path


@pytest.mark.parametrize("capacity", ["1000mAh", "1 Ah", "1000"])
def test_predict_gives_the_run_time(cli, pulses, capacity):
    drawn = json.loads(cli("predict", pulses, "--battery", capacity, "--json")[1])["draw"]
    assert (drawn["average_mA"], drawn["peak_mA"]) == approx((55.505, 100.505))
    assert drawn["run_time_h"] == approx(3700 / (55.505 * 3.6))
    assert "18.5 h on 1000 mAh" in cli("predict", pulses, "--battery", capacity)[1]


@pytest.mark.parametrize("capacity", ["0", "-5mAh", "3.7V", "big"])
def test_a_bad_battery_is_refused(cli, pulses, capacity):
    status, out, err = cli("predict", pulses, f"--battery={capacity}")
    assert (status, out) == (2, "")
    assert err.startswith("--battery: ")
