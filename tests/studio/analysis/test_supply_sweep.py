import pytest
from pytest import approx

from ledstudio.analysis import supply_sweep
from tests.support import simulate

SC644 = "device d sc644 vf=3.2 {}\nd write 01 12\nd write 00 1f"


def swept(text, at_us=None):
    twin = simulate(text).twins["d"]
    return supply_sweep(twin.device, twin.state_at(at_us))


@pytest.mark.parametrize(
    ("device", "span_v", "own_v", "has_pump"),
    [
        ("ncp5623b vin=3.711", (3, 4.2), 3.711, True),
        ("ncp5608 vin=5", (3, 5), 5, True),
        ("sc644 vin=2.5", (2.5, 4.2), 2.5, True),
        ("sc620", (2.7, 5.5), 5, False),
        ("mp3397", (5, 28), 12, False),
    ],
)
def test_the_span_holds_the_boards_own_supply(device, span_v, own_v, has_pump):
    sweep = swept(f"device d {device}")
    assert (sweep.vin_v[0], sweep.vin_v[-1]) == span_v
    assert own_v in sweep.vin_v
    assert list(sweep.vin_v) == sorted(set(sweep.vin_v))
    assert len(sweep.efficiency) == len(sweep.input_ma) == len(sweep.vin_v)
    assert len(sweep.pump_ratio) == len(sweep.vin_v) * has_pump


def test_the_pump_changes_ratio_at_the_datasheets_3_22_v():
    sweep = swept(SC644.format(""))
    assert sweep.pump_ratio == tuple(1.5 if vin_v < 3.22 else 1 for vin_v in sweep.vin_v)
    own_ma = 2.6 + 2.2 * 47 / 147
    assert (sweep.input_ma[0], sweep.input_ma[-1]) == approx((75.8 + own_ma, 50 + own_ma))
    assert sweep.efficiency[-1] == approx(160 / (4.2 * (50 + own_ma)))


def test_a_fade_is_swept_where_it_stands():
    fading = SC644.format("") + "\nd write 09 01\nd write 01 00"
    assert swept(fading, at_us=0) == swept(SC644.format(""))


def test_a_high_supply_trips_the_short_protection():
    # Five LEDs take 16 V, so the sinks pass 6.3 V at 22.3 V.
    sweep = swept("device d mp3397 leds=5 vf=3.2 rset=30k\nd pwm 200Hz 100%")
    assert [share > 0 for share in sweep.efficiency] == [v <= 22.3 for v in sweep.vin_v]
