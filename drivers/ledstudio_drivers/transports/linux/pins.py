"""GPIO lines and hardware PWM channels."""

import errno
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from ...errors import Fault
from ...operations import Pwm
from ..faults import adapter_fault
from ..wiring import Role
from . import bus

EXPORT_TRIES = 20
"""udev needs a moment to hand a new channel's files to the group."""


class Pin(NamedTuple):
    kind: str
    chip: int
    number: int

    @classmethod
    def named(cls, role: Role, text: str) -> "Pin":
        kind, example = ("gpio", 17) if role is Role.EN else ("pwm", 0)
        if match := re.fullmatch(rf"(?:{kind}chip(\d{{1,4}}):|{kind})?(\d{{1,4}})", text):
            return cls(kind, int(match[1] or 0), int(match[2]))
        raise ValueError(f"Write it like {kind}{example} or {kind}chip0:{example}, or none.")

    def __str__(self) -> str:
        return f"{self.kind}chip{self.chip}:{self.number}"


class GpioLine:
    def __init__(self, url: str, pin: Pin, high: bool) -> None:
        from periphery import CdevGPIO

        self._url, self._pin = url, pin
        with _translated(url, pin):
            path = str(bus.DEV / f"gpiochip{pin.chip}")
            self._line = CdevGPIO(path, pin.number, "high" if high else "low", label="ledstudio")

    def set(self, high: bool) -> None:
        with _translated(self._url, self._pin):
            self._line.write(high)

    def close(self) -> None:
        with suppress(OSError):
            self._line.close()


class PwmChannel:
    """It starts low and is never closed. python-periphery's would stop the output on exit."""

    def __init__(self, url: str, pin: Pin) -> None:
        self._url, self._pin = url, pin
        chip = bus.SYS / f"class/pwm/pwmchip{pin.chip}"
        self._folder = chip / f"pwm{pin.number}"
        with _translated(url, pin):
            if not self._folder.exists():
                (chip / "export").write_text(str(pin.number))
                self._await_access()
            self._period_ns = int((self._folder / "period").read_text())
            if self._period_ns:  # with none, the kernel refuses any duty
                self._set_upright()
                self._write("duty_cycle", 0)

    def set(self, pwm: Pwm) -> None:
        period_ns = round(1e9 / pwm.frequency_hz)
        with _translated(self._url, self._pin):
            if period_ns != self._period_ns:
                if self._period_ns:  # the old pulse may not fit the new period, or fill it
                    self._write("duty_cycle", 0)
                self._write("period", period_ns)
                self._period_ns = period_ns
                self._set_upright()
            self._write("duty_cycle", round(period_ns * pwm.duty))
            self._write("enable", 1)

    def _set_upright(self) -> None:
        """Inverted, a duty of 0 would be full brightness."""
        polarity = self._folder / "polarity"
        if polarity.exists() and polarity.read_text().strip() != "normal":
            self._write("enable", 0)
            self._write("polarity", "normal")

    def _write(self, name: str, value: object) -> None:
        (self._folder / name).write_text(str(value))

    def _await_access(self) -> None:
        for _ in range(EXPORT_TRIES):
            with suppress(PermissionError, FileNotFoundError), (self._folder / "enable").open("r+"):
                return
            time.sleep(0.05)


@contextmanager
def _translated(url: str, pin: Pin) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EPERM):
            fault = Fault.NO_PERMISSION
            sentence = (
                f"You have no permission to drive {pin}. Join the gpio group, and log in again."
            )
        elif error.errno == errno.EBUSY:
            fault = Fault.BUSY
            sentence = f"Another program or a driver is using {pin}. Stop it, or use another pin."
        else:
            fault = Fault.NOT_FOUND
            remedy = "`gpioinfo`" if pin.kind == "gpio" else "/sys/class/pwm, and the frequency"
            sentence = f"{pin} cannot be driven ({error.strerror}). Check the pin against {remedy}."
        raise adapter_fault(fault, url, sentence) from error
