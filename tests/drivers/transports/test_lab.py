import pytest

from ledstudio_drivers import HardwareError, InputError, connect
from ledstudio_drivers.transports import Fault, virtual
from tests.drivers.transports.ftdi_model import EN, SPIF

FTDI = "ftdi://ftdi:232h/1"
FIRST_ON = {"enabled": (True,) + (False,) * 7, "levels_ma": (10.0,) + (0.0,) * 7, "step_ma": 0.5}
TOO_BRIGHT = {"peak_ma": 30.0, "duty": (1.0, 1.0, 1.0)}  # 90 mA, where 75 mA is rated


def first_ma(twin):
    return twin.at().channels[0].average_ma


@pytest.mark.parametrize(("leave_on", "after_ma"), [(False, 0), (True, 10)])
def test_it_wakes_sets_and_leaves_as_asked(adapter, leave_on, after_ma):
    chip = adapter.chips.twins[0x70]
    with connect("sc620", FTDI, leave_on=leave_on) as matrix:
        matrix.set(**FIRST_ON)
        assert first_ma(chip) == matrix.outputs()[0].average_ma == 10
    assert first_ma(chip) == after_ma
    assert adapter.level(EN) and not adapter.claims


def test_an_error_in_the_block_goes_dark_even_with_leave_on(adapter):
    with pytest.raises(ZeroDivisionError), connect("sc620", FTDI, leave_on=True) as matrix:
        matrix.set(**FIRST_ON)
        raise ZeroDivisionError
    assert first_ma(adapter.chips.twins[0x70]) == 0


def test_the_sempulse_line_is_high_before_the_first_frame(adapter):
    with connect("sc644", FTDI) as panel:
        panel.set(main_ma=10.0)
    assert adapter.edges(SPIF)[0][1] == 1 and len(adapter.edges(SPIF)) > 100


def test_settings_beyond_a_rating_reach_real_hardware_only_by_force(adapter):
    with connect("ncp5623b", FTDI, rbias="48k") as rgb:
        with pytest.raises(InputError, match="force=True"):
            rgb.set(**TOO_BRIGHT)
        assert adapter.chips.frames == []
    for url, options in ((FTDI, {"force": True}), ("virtual", {})):
        with connect("ncp5623b", url, rbias="48k", **options) as rgb:
            rgb.set(**TOO_BRIGHT)
            assert rgb.outputs()[0].average_ma == pytest.approx(30)


def test_a_refused_plan_sends_none_of_its_steps(adapter):
    with connect("mp3397", FTDI) as tv:
        tv.set(duty=1.0)
        with pytest.raises(InputError, match="no DC output"):
            tv.set(enabled=False, dimming="dc")
        with pytest.raises(InputError, match="Did you mean 'duty'"):
            tv.set(dutty=1.0)
        assert adapter.level(EN)
    assert not adapter.level(EN)


def test_the_first_fault_is_the_one_that_is_raised():
    with pytest.raises(HardwareError) as caught, connect("sc620", "virtual:stuck-bus@5") as matrix:
        matrix.set(**FIRST_ON)
    assert caught.value.fault is Fault.STUCK_BUS
    assert not virtual.rig("virtual:stuck-bus@5").twins["sc620"].state_at().enabled
