"""The bench's thread."""

import threading

import pytest

from ledstudio.bench import Bench
from ledstudio_drivers import Write
from ledstudio_drivers.chips import mp3397, ncp5608
from ledstudio_drivers.transports import virtual
from tests.drivers.transports import ftdi_model
from tests.drivers.transports.board_model import FLASH, TV

LIT = ncp5608.Settings(backlight_ma=10)


@pytest.fixture
def news():
    return threading.Semaphore(0)


@pytest.fixture
def bench(news):
    virtual.RIGS.clear()
    bench = Bench(news.release)
    bench.post(lambda d: d.connect("virtual", [FLASH]))
    bench.post(lambda d: d.want("flash", LIT))
    assert bench.wait_until_idle()
    yield bench
    bench.close()
    assert not {"bench", "pwm"} & {thread.name for thread in threading.enumerate()}


def backlight_ma():
    return round(virtual.rig().twins["flash"].at().channels[0].average_ma)


def test_it_notifies_once_until_the_news_is_collected(bench, news):
    assert news.acquire(blocking=False) and not news.acquire(blocking=False)
    assert [entry.outcome for entry in bench.collect()] == ["acknowledged"] * 2
    assert bench.statuses["flash"].assurance == "acknowledged"
    bench.post(lambda d: d.all_off())
    assert news.acquire(timeout=10)


def test_all_off_overtakes_what_was_posted_while_the_worker_was_busy(bench):
    bench.collect()
    free = threading.Event()
    bench.post(lambda d: free.wait(10))
    bench.post(lambda d: d.want("flash", ncp5608.Settings(flash_ma=90)))
    bench.post(lambda d: d.all_off())
    free.set()
    assert bench.wait_until_idle()
    assert [entry.op for entry in bench.collect()] == [Write(b"\2\0"), Write(b"\1\0")]


@pytest.mark.parametrize(("leave_on", "after_ma"), [(False, 0), (True, 10)])
def test_closing_turns_off_unless_told_otherwise(bench, leave_on, after_ma):
    bench.close(leave_on=leave_on)
    assert backlight_ma() == after_ma


def test_after_a_bug_all_is_dark_and_a_reconnect_works(bench):
    bench.post(lambda d: 1 / 0)
    assert bench.wait_until_idle()
    assert backlight_ma() == 0 and bench.statuses["flash"].faulted and len(bench.errors) == 1
    bench.post(lambda d: d.connect("virtual", [FLASH]))
    bench.post(lambda d: d.want("flash", LIT))
    assert bench.wait_until_idle() and backlight_ma() == 10


def test_an_unplug_during_streamed_pwm_is_noticed_with_nothing_to_send(bench, news, monkeypatch):
    adapter = ftdi_model.Adapter()
    ftdi_model.install(monkeypatch, adapter)
    bench.post(lambda d: d.connect("ftdi://ftdi:232h/1", [TV]))
    bench.post(lambda d: d.want("tv", mp3397.Settings(duty=0.5)))
    assert bench.wait_until_idle()
    adapter.plugged = False
    while bench.collect() or not bench.statuses["tv"].faulted:
        assert bench.statuses["tv"].faulted or news.acquire(timeout=10)
    assert "unplugged" in bench.statuses["tv"].problem and not bench.statuses["flash"].faulted
