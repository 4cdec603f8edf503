"""Drive one chip from a lab script."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from .clock import now_us
from .device import Device
from .errors import InputError
from .operations import Operation, Wait
from .outputs import Output
from .transports.contract import Transport


class Connection:
    def __init__(self, device: Device, transport: Transport) -> None:
        self._device = device
        self._transport = transport
        self._twin = device.twin()
        self._settings: Any = None

    def set(self, **changes: Any) -> None:
        """Change settings, by the names of the chip's `Settings`."""
        wanted = replace(self._settings or self._device.chip.settings(), **changes)
        state = self._twin.state_at(now_us()) if self._settings else None
        self._send(self._device.planner.plan(state, wanted))
        self._settings = wanted

    def outputs(self) -> tuple[Output, ...]:
        """What the channels are predicted to carry, once any fade has ended."""
        return self._twin.at().channels

    def off(self) -> None:
        self._send(self._device.planner.off(self._twin.state_at()))

    def _send(self, ops: Iterable[Operation]) -> None:
        for op in ops:
            if isinstance(op, Wait):
                time.sleep(op.duration_us / 1e6)
            elif reason := self._transport.refusal(self._device, op):
                raise InputError(reason)
            else:
                self._transport.send(self._device, op)
                self._twin.apply(op, now_us())


@contextmanager
def connect(chip: str, transport: str, /, **board: object) -> Iterator[Connection]:
    """Open `transport` with one chip on it. The outputs go off at the end of the block."""
    from .transports.registry import transport_for

    device = Device.of(chip, chip, **board)
    opened = transport_for(transport, [device])
    opened.open()
    connection = Connection(device, opened)
    try:
        yield connection
    finally:
        try:
            connection.off()
        finally:
            opened.close()
