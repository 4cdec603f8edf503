"""The virtual bench: an ordinary transport with twins behind it."""

from collections.abc import Sequence

from ..chip import Bus
from ..clock import now_us
from ..device import Device
from ..operations import Operation, Read, Write
from .contract import Adapter, Assurance, Reply, Transport, no_answer


class VirtualTransport(Transport):
    abilities = "I²C, SemPulse, EN, PWM and DC, on modelled chips"
    real = False

    def __init__(self, url: str, devices: Sequence[Device]) -> None:
        super().__init__(url, devices)
        self.twins = {device.name: device.twin() for device in devices}

    @classmethod
    def adapters(cls) -> list[Adapter]:
        return [Adapter("virtual", "Virtual bench")]

    def refusal(self, device: Device, op: Operation) -> str | None:
        return None

    def open(self) -> None:
        """There is nothing to claim."""

    def send(self, device: Device, op: Operation) -> Reply:
        twin = self.twins[device.name] = self.twins[device.name].fork(now_us(), device)
        state = twin.apply(op)
        if device.chip.bus is not Bus.I2C or not isinstance(op, Write | Read):
            return Reply(Assurance.SENT)
        if not device.logic.answers(state):
            raise no_answer(device)
        if isinstance(op, Read):
            return Reply(Assurance.READ_BACK, device.logic.registers(state).get(op.register, 0))
        return Reply(Assurance.ACKNOWLEDGED)

    def close(self) -> None:
        """There is nothing to release."""
