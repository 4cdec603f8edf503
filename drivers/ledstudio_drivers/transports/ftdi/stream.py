"""PWM from an adapter that has no timer: a thread keeps a few periods queued in it."""

import threading
from collections import deque
from typing import TYPE_CHECKING

from ...operations import Pwm
from . import mpsse

if TYPE_CHECKING:
    from .port import Port

RANGE_HZ = (50.0, 2000.0)
"""Slower periods would make a change lag, and faster ones would drain the adapter's buffer."""
PACKET_S = 0.01
QUEUE_S = 0.05


class Stream:
    """While it runs, nothing else may use the port. Each packet ends low, so a stall is dark."""

    def __init__(self, port: "Port", mask: int) -> None:
        self._port = port
        self._mask = mask
        self._queued_s: deque[float] = deque()
        self._pausing = threading.Event()
        self._thread: threading.Thread | None = None
        self._error: Exception | None = None

    def play(self, pwm: Pwm) -> None:
        """Go on with `pwm` and the port's present levels. Its first packet is queued on return."""
        self._pause()
        self.check()
        port, periods = self._port, max(int(PACKET_S * pwm.frequency_hz), 1)
        period = mpsse.pwm_period(port.pins(self._mask), port.pins(), pwm.frequency_hz, pwm.duty)
        packet, length_s = period * periods, periods / pwm.frequency_hz
        self._queue(packet if self._queued_s else mpsse.PWM_CLOCK + packet, length_s)
        self._pausing.clear()
        self._thread = threading.Thread(
            target=self._feed, args=(packet, length_s), name="pwm", daemon=True
        )
        self._thread.start()

    def stop(self) -> None:
        """Let the queue run out, and give the port back with the pin low."""
        self._pause()
        self.check()
        self._drain_to(0)
        self._port.run(self._port.i2c_clock)

    def check(self) -> None:
        if self._error:
            raise self._error

    def _pause(self) -> None:
        self._pausing.set()
        if self._thread:
            self._thread.join()

    def _feed(self, packet: bytes, length_s: float) -> None:
        try:
            while True:
                self._drain_to(QUEUE_S)
                if self._pausing.is_set():
                    return
                self._queue(packet, length_s)
        except Exception as error:  # for the thread that owns the transport
            self._error = error

    def _queue(self, packet: bytes, length_s: float) -> None:
        self._port.queue(packet)
        self._queued_s.append(length_s)

    def _drain_to(self, most_s: float) -> None:
        # The adapter's replies set the pace, so its clock and the host's cannot drift apart.
        while sum(self._queued_s) > most_s:
            self._port.await_reply()
            self._queued_s.popleft()
