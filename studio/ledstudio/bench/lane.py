"""One connected device: what it has been sent, and what it is still to get."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ledstudio_drivers import Device, Wait
from ledstudio_drivers.operations import Operation
from ledstudio_drivers.transports import Assurance, Transport

from .playback import Playback


@dataclass(frozen=True)
class Status:
    assurance: Assurance = Assurance.UNKNOWN
    problem: str = ""
    """A fault or a refusal, with its remedy."""
    faulted: bool = False
    """Nothing more is sent until a reconnect."""
    read: Mapping[int, int] = field(default_factory=dict)
    """Register values that were read since the last write."""
    differing: frozenset[int] = frozenset()
    """Those of them that are not what was sent."""


class LogEntry(NamedTuple):
    time_us: int
    device: str
    op: Operation
    meaning: str
    outcome: str


class Job(NamedTuple):
    """Planned only when its turn comes, from the state that the chip is in by then."""

    plan: Callable[[Device, Any], list[Operation]]
    sets_all: bool = False
    """It leads to whole settings, so a newer such job may take its place."""


class Lane:
    def __init__(self, device: Device, transport: Transport) -> None:
        self.device = device
        self.transport = transport
        self.twin = device.twin()
        self.known = False
        """Whether the twin can be trusted, since every register has been set."""
        self.status = Status()
        self.jobs: deque[Job] = deque()
        self.job: Job | None = None
        self.ops: deque[Operation] = deque()
        """What is left of `job`."""
        self.ready_us = 0
        self.playback: Playback | None = None

    def queue(self, job: Job) -> None:
        if self.status.faulted:
            return
        if job.sets_all and self.jobs and self.jobs[-1].sets_all:
            self.jobs.pop()
        self.jobs.append(job)

    def drop_work(self) -> None:
        self.jobs.clear()
        self.ops.clear()
        self.job = self.playback = None
        self.ready_us = 0

    def state(self, now_us: int) -> Any:
        return self.twin.state_at(now_us) if self.known else None

    def due_us(self) -> int | None:
        if self.ops or self.jobs:
            return self.ready_us
        if self.playback is None or (due_us := self.playback.due_us(self.twin)) is None:
            return None
        return max(due_us, self.ready_us)

    def take_waits(self, now_us: int) -> None:
        while self.ops and isinstance(wait := self.ops[0], Wait):
            self.ready_us = max(self.ready_us, now_us) + wait.duration_us
            self.ops.popleft()
