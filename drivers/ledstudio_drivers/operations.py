"""The things that can happen on a chip's wires. Only `Wait` advances time."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Write:
    """One frame: the bytes after the I²C address, or SemPulse's register and value."""

    data: bytes


@dataclass(frozen=True, slots=True)
class Read:
    register: int


@dataclass(frozen=True, slots=True)
class Enable:
    """The EN pin's level, or the idle level of a SemPulse line."""

    on: bool


@dataclass(frozen=True, slots=True)
class Pwm:
    frequency_hz: float
    duty: float


@dataclass(frozen=True, slots=True)
class Dc:
    level_v: float


@dataclass(frozen=True, slots=True)
class Wait:
    duration_us: int


Operation = Write | Read | Enable | Pwm | Dc | Wait


def write(*data: int) -> Write:
    return Write(bytes(data))
