"""What every transport provides."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import StrEnum
from typing import ClassVar, NamedTuple

from ..device import Device
from ..operations import Operation


class Assurance(StrEnum):
    """How much is known of a device's state."""

    UNKNOWN = "unknown"
    SENT = "sent"
    ACKNOWLEDGED = "acknowledged"
    READ_BACK = "read back"


class Reply(NamedTuple):
    assurance: Assurance
    value: int | None = None
    """What a `Read` returned."""


class Adapter(NamedTuple):
    url: str
    name: str
    problem: str = ""
    """Why it cannot be opened, with the remedy."""


class Wire(NamedTuple):
    adapter_pin: str
    device: str
    chip_pin: str
    note: str = ""


class Transport(ABC):
    """One adapter and the devices on it. Making one touches no hardware: `open` does."""

    abilities: ClassVar[str]
    """What it can do, in one line."""
    real: ClassVar[bool] = True

    def __init__(self, url: str, devices: Sequence[Device]) -> None:
        self.url = url
        self.devices = tuple(devices)

    @classmethod
    def adapters(cls) -> list[Adapter]:
        """The adapters that are present. This sends nothing to any chip."""
        return []

    @abstractmethod
    def refusal(self, device: Device, op: Operation) -> str | None:
        """Why `op` cannot be sent, with an alternative, or None if it can."""

    def wiring(self) -> list[Wire]:
        return []

    def streaming(self) -> bool:
        """Whether an output lasts only while this stays open."""
        return False

    def check(self) -> None:  # noqa: B027
        """Called now and then while `streaming`. Raises `HardwareError` if the stream broke."""

    @abstractmethod
    def open(self) -> None:
        """Claim the adapter. Send no frame and reset no chip. Raises `HardwareError`."""

    @abstractmethod
    def send(self, device: Device, op: Operation) -> Reply:
        """Carry out one operation, once. It is never a `Wait`. Raises `HardwareError`."""

    @abstractmethod
    def close(self) -> None:
        """Release the adapter and leave its pins as they are. Never raises."""
