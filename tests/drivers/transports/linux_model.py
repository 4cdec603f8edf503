"""A kernel for the real smbus2 and python-periphery: their ioctl calls end here."""

import errno
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from ledstudio_drivers import Enable

from .board_model import FLASH, MATRIX, RGB, Chips

I2C_SLAVE, I2C_FUNCS, I2C_SMBUS = 0x0703, 0x0705, 0x0720  # linux/i2c-dev.h
BYTE, BYTE_DATA, WORD_DATA, I2C_BLOCK_DATA = 1, 2, 3, 8  # linux/i2c.h
SMBUS_ONLY = 0x0C7F0000
MATRIX_EN = 17


def failure(number):
    return OSError(number, os.strerror(number))


class Kernel:
    """Bus 1, gpiochip0 with the SC620's EN on line 17, and pwmchip0 with one channel."""

    def __init__(self, monkeypatch, root):
        if sys.platform != "linux":
            pytest.skip("smbus2 and python-periphery need Linux")
        from periphery import gpio_cdev2

        self.chips = Chips(RGB, FLASH, MATRIX)
        self.funcs, self.owned, self.stuck = SMBUS_ONLY, set(), False
        self.error = self.gpio_error = None
        self.calls, self.gpio, self.pwm_states = [], [], []
        self.bus, self.pwm = root / "dev/i2c-1", root / "sys/class/pwm/pwmchip0/pwm0"
        self._address, self._lines = None, {}
        name = root / "sys/class/i2c-dev/i2c-1/name"
        for folder in (self.bus.parent, self.pwm.parent, name.parent):
            folder.mkdir(parents=True)
        self.bus.touch()
        self.bus.with_name("gpiochip0").touch()
        name.write_text("bcm2835 (i2c@7e804000)\n")
        self._write_text = Path.write_text
        monkeypatch.setattr("ledstudio_drivers.transports.linux.bus.DEV", root / "dev")
        monkeypatch.setattr("ledstudio_drivers.transports.linux.bus.SYS", root / "sys")
        monkeypatch.setattr("smbus2.smbus2.ioctl", self._i2c_ioctl)
        monkeypatch.setattr("periphery.CdevGPIO", gpio_cdev2.Cdev2GPIO)
        monkeypatch.setattr(gpio_cdev2, "fcntl", SimpleNamespace(ioctl=self._gpio_ioctl))
        monkeypatch.setattr(Path, "write_text", lambda *a, **k: self._store(*a, **k))

    def _i2c_ioctl(self, descriptor, request, argument):
        if request == I2C_FUNCS:
            if self.funcs is None:
                raise failure(errno.ENOTTY)
            argument.value = self.funcs
        elif request == I2C_SLAVE:
            if argument in self.owned:
                raise failure(errno.EBUSY)
            self._address = argument
        else:
            assert request == I2C_SMBUS
            self._transfer(argument)

    def _transfer(self, message):
        address, data = self._address, message.data.contents
        self.calls.append((address, "read" if message.read_write else "write"))
        if self.error or not self.bus.exists():
            raise failure(self.error or errno.ENODEV)
        if self.stuck:
            return
        if not self.chips.answers(address):
            raise failure(errno.ENXIO)
        if message.read_write:
            data.byte = self.chips.read(address, message.command)
        else:
            block = data.block[1 : 1 + data.block[0]]
            word = data.word.to_bytes(2, "little")  # SMBus sends the low byte first
            rests = {BYTE: [], BYTE_DATA: [data.byte], WORD_DATA: word, I2C_BLOCK_DATA: block}
            self.chips.write(address, [message.command, *rests[message.size]])

    def _gpio_ioctl(self, descriptor, request, argument):
        if self.gpio_error:
            raise failure(self.gpio_error)
        if hasattr(argument, "offsets"):
            descriptor = argument.fd = os.dup(descriptor)
            self._lines[descriptor] = argument.offsets[0]
            level = argument.config.attrs[0].attr.data.values
        else:
            level = argument.bits
        self.gpio.append((self._lines[descriptor], level))
        if self._lines[descriptor] == MATRIX_EN:
            self.chips.twins[MATRIX.address].apply(Enable(bool(level)))

    def export(self, **values):
        self.pwm.mkdir()
        fresh = {"period": 0, "duty_cycle": 0, "enable": 0, "polarity": "normal"}
        for name, value in (fresh | values).items():
            self._write_text(self.pwm / name, f"{value}\n")

    def _store(self, path, text, **options):
        """The rules of drivers/pwm/core.c."""
        if path == self.pwm.with_name("export"):
            if text != "0":
                raise failure(errno.ENODEV)
            return self.export()
        if path.parent == self.pwm:
            new = {file.name: file.read_text().strip() for file in self.pwm.iterdir()}
            new[path.name] = text
            period, duty = int(new["period"]), int(new["duty_cycle"])
            if not period or duty > period:
                raise failure(errno.EINVAL)
            high = duty if new["polarity"] == "normal" else period - duty
            self.pwm_states.append((period, high * int(new["enable"])))
        return self._write_text(path, text, **options)
