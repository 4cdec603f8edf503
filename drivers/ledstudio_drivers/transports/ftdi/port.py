"""One open port of an adapter: I²C by pyftdi, and pins and SemPulse by our own commands."""

import time
from contextlib import suppress
from typing import Any

from pyftdi.ftdi import Ftdi
from pyftdi.i2c import I2cController, I2cNackError
from usb.util import claim_interface, dispose_resources

from ...device import Device
from ...errors import Fault
from ...operations import Read, Write
from ..contract import Assurance, Reply
from ..faults import adapter_fault, no_answer
from . import mpsse

TIMEOUT_MS = 1000
LATENCY_MS = 2
"""Each I²C frame ends in a read that waits this out."""


class Port:
    def __init__(self, url: str, usb: Any, speed_hz: float, outputs: int, levels: int) -> None:
        self.outputs = outputs
        self.levels = levels
        """Our own copy, which every command repeats."""
        self.i2c_clock = mpsse.i2c_clock(speed_hz)
        self._url = url
        self._usb = usb
        self._speed_hz = speed_hz
        self._i2c = I2cController()
        self._ftdi = self._i2c.ftdi

    def open(self, number: int) -> None:
        # pyftdi claims late, when it has already reset a port that another program is using.
        with suppress(NotImplementedError, OSError):
            if self._usb.is_kernel_driver_active(number - 1):
                self._usb.detach_kernel_driver(number - 1)
        claim_interface(self._usb, number - 1)
        if self._left_running(number):
            self._keep_mode()
        self._ftdi.timeouts = (TIMEOUT_MS, TIMEOUT_MS)
        self._i2c.set_retry_count(1)  # a repeated frame could restart a ramp
        self._i2c.configure(
            self._usb,
            interface=number,
            frequency=self._speed_hz,
            latency=LATENCY_MS,
            direction=self.outputs,
            initial=self.levels,
        )
        self._i2c.set_gpio_direction(self.outputs, self.outputs)
        self.run(self.i2c_clock)
        self.put_levels()

    def close(self) -> None:
        with suppress(OSError, ValueError):
            self._i2c.close(freeze=True)
        with suppress(OSError):
            dispose_resources(self._usb)

    def put_levels(self) -> None:
        self._i2c.write_gpio(self.levels)  # or pyftdi's next frame would undo them
        self.run(self.pins())

    def pins(self, raised: int = 0) -> bytes:
        return mpsse.set_pins(self.levels | raised, self.outputs)

    def transfer(self, device: Device, op: Write | Read) -> Reply:
        # A low SDA would pass for an acknowledge.
        idle = self.run(self.pins())
        if not idle & mpsse.SDA_IN:
            raise adapter_fault(Fault.STUCK_BUS, self._url)
        if not idle & mpsse.SCL:
            sentence = "SCL is stuck low. Check its pull-up and the board's power."
            raise adapter_fault(Fault.STUCK_BUS, self._url, sentence)
        try:
            if isinstance(op, Read):
                data = self._i2c.exchange(device.address, bytes([op.register]), 1)
                if not data:
                    raise adapter_fault(Fault.UNPLUGGED, self._url)
                return Reply(Assurance.READ_BACK, data[0])
            self._i2c.write(device.address, op.data)
        except I2cNackError:
            raise no_answer(device) from None
        return Reply(Assurance.ACKNOWLEDGED)

    def sempulse(self, register: int, value: int) -> None:
        """In one USB write, since a pause of the host would corrupt the frame."""
        frame = mpsse.sempulse_frame(register, value)
        self.run(self.pins() + frame + self.i2c_clock + self.pins())

    def run(self, commands: bytes) -> int:
        """Returns the pins' levels once the commands have run."""
        self.queue(commands)
        return self.await_reply()

    def queue(self, commands: bytes) -> None:
        self._ftdi.write_data(commands + mpsse.REPORT_PINS)

    def await_reply(self) -> int:
        """Wait for the oldest queued commands to finish."""
        deadline_s = time.monotonic() + TIMEOUT_MS / 1000
        while not (reply := self._ftdi.read_data_bytes(1)):
            if time.monotonic() > deadline_s:
                raise adapter_fault(Fault.UNPLUGGED, self._url)
        return int(reply[0])

    def _left_running(self, number: int) -> bool:
        """Whether the engine still holds one of our lines high, from an earlier connection."""
        pins = self._usb.ctrl_transfer(Ftdi.REQ_IN, Ftdi.SIO_REQ_READ_PINS, 0, number, 1)
        if not pins[0] & self.levels:
            return False
        # As a UART, the port only sends this byte on SCL, where it starts no frame.
        self._usb.write(2 * number, mpsse.BAD_COMMAND, TIMEOUT_MS)
        packets = (self._usb.read(0x7F + 2 * number, 512, TIMEOUT_MS) for _ in range(3))
        return mpsse.BAD_COMMAND_REPLY in b"".join(bytes(packet[2:]) for packet in packets)

    def _keep_mode(self) -> None:
        """pyftdi opens by way of UART mode, which lets go of every pin. It has no switch for it."""

        def note_mode(bitmask: int, mode: Any) -> None:
            self._ftdi._bitmode = mode

        self._ftdi.set_bitmode = note_mode
