"""Decides what goes on which wire next. It has no thread, and its clock is an argument."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ledstudio_drivers import Device, Enable, HardwareError, LedStudioError, Read, Simulation, Wait
from ledstudio_drivers.chip import Bus
from ledstudio_drivers.operations import Operation
from ledstudio_drivers.sempulse import RESYNC_US
from ledstudio_drivers.transports import Assurance, Fault, Reply, Transport
from ledstudio_drivers.transports.registry import transport_for

from .lane import Job, Lane, LogEntry, Status
from .playback import Playback


class Dispatcher:
    def __init__(
        self,
        clock: Callable[[], int],
        log: Callable[[LogEntry], None],
        make_transport: Callable[[str, Sequence[Device]], Transport] = transport_for,
    ) -> None:
        self._clock = clock
        self._log = log
        self._make_transport = make_transport
        self.transports: dict[str, Transport] = {}
        self.lanes: dict[str, Lane] = {}
        self._unreachable: dict[str, Status] = {}

    def statuses(self) -> dict[str, Status]:
        """Of the devices that are connected, or should be."""
        return self._unreachable | {name: lane.status for name, lane in self.lanes.items()}

    # Connections

    def connect(self, url: str, devices: Sequence[Device]) -> None:
        """Open `url` afresh and wake its chips. Their state is unknown until the first `want`."""
        self._close(url)
        try:
            transport = self._make_transport(url, devices)
            transport.open()
        except LedStudioError as error:
            failed = Status(problem=str(error), faulted=True)
            self._unreachable |= dict.fromkeys((device.name for device in devices), failed)
            return
        self.transports[url] = transport
        for device in devices:
            self._unreachable.pop(device.name, None)
            lane = self.lanes[device.name] = Lane(device, transport)
            if device.chip.wake_us is not None:
                lane.queue(Job(_wake))

    def disconnect(self, url: str, names: Sequence[str] = (), *, leave_on: bool = False) -> None:
        """Close `url`, after turning off the devices in `names`, or else all of its devices."""
        for lane in self._lanes_on(url):
            if not leave_on and (not names or lane.device.name in names):
                self._darken(lane)
            elif lane.ops:  # a pulse must not stay on
                self._finish(lane)
        self._close(url)
        for name in names:
            self._unreachable.pop(name, None)

    def update(self, device: Device) -> None:
        """A device's board or labels changed, but not its wires."""
        if lane := self.lanes.get(device.name):
            lane.device = device

    # Work

    def want(self, name: str, settings: Any) -> None:
        if lane := self.lanes.get(name):
            lane.queue(Job(lambda device, state: device.planner.plan(state, settings), True))

    def perform(self, name: str, cue: Any) -> None:
        def plan(device: Device, state: Any) -> list[Operation]:
            return [] if state is None else device.planner.perform(state, cue)

        if lane := self.lanes.get(name):
            lane.queue(Job(plan))

    def read_back(self, name: str) -> None:
        if (lane := self.lanes.get(name)) and Read in lane.device.chip.operations:
            lane.queue(Job(lambda device, _: [Read(r.address) for r in device.chip.registers]))

    def play(
        self, simulation: Simulation, names: Sequence[str], origin_us: int, loop: bool
    ) -> None:
        for name in names:
            if (lane := self.lanes.get(name)) and not lane.status.faulted:
                lane.playback = Playback(simulation, name, origin_us, loop)

    def stop(self) -> None:
        for lane in self.lanes.values():
            lane.playback = None

    def all_off(self) -> None:
        for lane in sorted(self.lanes.values(), key=lambda lane: not lane.transport.real):
            self._darken(lane)

    def abandon(self, problem: str) -> None:
        """After a bug: every device goes dark if it can, and waits for a reconnect."""
        for lane in self.lanes.values():
            with suppress(Exception):
                self._darken(lane)
            lane.known = False
            lane.status = Status(problem=problem, faulted=True)

    def step(self) -> int | None:
        """Send at most one operation. Returns the time of the next, if there is any."""
        if (turn := self._next_turn()) and turn[0] <= self._clock():
            self._advance(turn[1])
            turn = self._next_turn()
        return turn[0] if turn else None

    def _next_turn(self) -> tuple[int, Lane] | None:
        turns = ((due, lane) for lane in self.lanes.values() if (due := lane.due_us()) is not None)
        return min(turns, key=lambda turn: turn[0], default=None)

    def _advance(self, lane: Lane) -> None:
        if not lane.ops:
            self._begin(lane)
        lane.take_waits(self._clock())
        if lane.ops and lane.ready_us <= self._clock():
            try:
                self._send(lane, lane.ops.popleft())
            except HardwareError as error:
                self._fail(lane, error)
            lane.take_waits(self._clock())
        if not lane.ops and lane.job and lane.job.sets_all:
            lane.known = True

    def _begin(self, lane: Lane) -> None:
        now_us, playback = self._clock(), lane.playback
        if lane.jobs:
            lane.job = lane.jobs.popleft()
        else:
            assert playback
            lane.job = Job(lambda device, state: playback.take(device, state, now_us), True)
        ops = lane.job.plan(lane.device, lane.state(now_us))
        if refusal := next(filter(None, (_refusal(lane, op) for op in ops)), ""):
            lane.job, ops = None, []
        lane.status = replace(lane.status, problem=refusal)
        lane.ops.extend(ops)

    def _send(self, lane: Lane, op: Operation) -> None:
        device, now_us = lane.device, self._clock()
        try:
            reply = lane.transport.send(device, op)
        except HardwareError as error:
            self._log(LogEntry(now_us, device.name, op, str(error), "failed"))
            raise
        lane.twin = lane.twin.fork(self._clock(), device)
        state = lane.twin.apply(op)
        lane.ready_us = now_us + device.chip.frame_gap_us
        lane.status = _after(lane, op, reply, state)
        meaning = device.describe(op, state)
        if isinstance(op, Read):
            meaning = f"register {op.register:02X}h holds {reply.value:02X}h"
        self._log(LogEntry(now_us, device.name, op, meaning, reply.assurance))

    # Going dark

    def _darken(self, lane: Lane) -> None:
        """At once, ahead of all that is queued, and as far as the hardware allows."""
        lane.drop_work()
        for op in lane.device.planner.off(lane.twin.state_at(self._clock())):
            if not _refusal(lane, op):
                try:
                    self._send(lane, op)
                except HardwareError as error:
                    lane.known = False
                    lane.status = Status(problem=lane.status.problem or str(error), faulted=True)

    def _finish(self, lane: Lane) -> None:
        with suppress(HardwareError):
            for op in lane.ops:
                if not isinstance(op, Wait):
                    self._send(lane, op)

    def _fail(self, lane: Lane, error: HardwareError) -> None:
        """A silent chip stops only itself. Any other fault stops its whole adapter."""
        alone = error.fault in (Fault.NO_ANSWER, Fault.KERNEL_DRIVER)
        for stopped in [lane] if alone else self._lanes_on(lane.transport.url):
            self._darken(stopped)
            stopped.known = False
            stopped.status = Status(problem=str(error), faulted=True)

    def _lanes_on(self, url: str) -> list[Lane]:
        return [lane for lane in self.lanes.values() if lane.transport is self.transports.get(url)]

    def _close(self, url: str) -> None:
        for lane in self._lanes_on(url):
            del self.lanes[lane.device.name]
        if transport := self.transports.pop(url, None):
            transport.close()


def _wake(device: Device, state: Any) -> list[Operation]:
    # A SemPulse frame may have been cut short, and only a long high makes the chip start over.
    wait_us = RESYNC_US if device.chip.bus is Bus.SEMPULSE else device.chip.wake_us or 0
    return [Enable(True), Wait(wait_us)]


def _refusal(lane: Lane, op: Operation) -> str | None:
    return None if isinstance(op, Wait) else lane.transport.refusal(lane.device, op)


def _after(lane: Lane, op: Operation, reply: Reply, state: Any) -> Status:
    status = lane.status
    if status.faulted:
        return status
    if not isinstance(op, Read) or reply.value is None:
        return Status(reply.assurance)
    read = {**status.read, op.register: reply.value}
    sent = lane.device.logic.registers(state) if lane.known else {}
    differing = frozenset(
        address for address in read.keys() & sent if read[address] != sent[address]
    )
    return Status(Assurance.READ_BACK, read=read, differing=differing)
