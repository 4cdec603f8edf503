"""What a chip's outputs are told to do, and what they are predicted to do."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .findings import Finding


class Drive(NamedTuple):
    """What the chip's logic asks of its analog side."""

    peak_ma: tuple[float, ...]
    duty: tuple[float, ...]
    dimming_hz: float = 0.0
    detail: tuple[object, ...] = ()
    """Whatever else the chip's own electrical model needs."""

    @classmethod
    def steady(cls, currents_ma: tuple[float, ...], detail: tuple[object, ...] = ()) -> "Drive":
        return cls(currents_ma, tuple([1.0 if c else 0.0 for c in currents_ma]), detail=detail)

    @property
    def average_ma(self) -> tuple[float, ...]:
        return tuple(peak * duty for peak, duty in zip(self.peak_ma, self.duty, strict=True))


class Output(NamedTuple):
    """One channel, with dropout and protection taken into account."""

    name: str
    peak_ma: float
    duty: float
    forward_v: float = 0.0
    headroom_v: float = 0.0

    @property
    def average_ma(self) -> float:
        return self.peak_ma * self.duty


@dataclass(frozen=True)
class Prediction:
    channels: tuple[Output, ...]
    values: Mapping[str, float | str]
    """By the names that `ledstudio predict --json` prints."""
    findings: tuple[Finding, ...]
    tolerance: float
    """The currents lie within this fraction either way."""

    @property
    def average_ma(self) -> tuple[float, ...]:
        return tuple(output.average_ma for output in self.channels)
