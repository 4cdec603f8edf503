"""What the SC644 does with each frame and with its line held low."""

from typing import NamedTuple

from ...chip import Logic, Report
from ...findings import error, warning
from ...operations import Enable, Operation, Write
from ...outputs import Drive
from ...register_file import RegisterFile, Values
from ...registers import Registers, names_of
from ...units import duration, ma
from . import registers as r
from .settings import Board, Settings, decode, ldo_v

FILE = RegisterFile(r.REGISTERS)


class Level(NamedTuple):
    """A bank's present code, which trails its register during a fade."""

    code: int = 0
    due_us: int | None = None


class State(NamedTuple):
    values: Values = FILE.reset
    levels: tuple[Level, ...] = (Level(), Level())
    line_high: bool = True
    shutdown_us: int | None = None
    """When the line will have been low for long enough."""
    ready_us: int = 0


class Sc644Logic(Logic[Board, Settings, State]):
    def reset(self) -> State:
        return State()

    def execute(self, state: State, op: Operation, now_us: int, report: Report) -> State:
        if isinstance(op, Enable):
            return state if op.on == state.line_high else _switched(state, now_us, report)
        if not isinstance(op, Write):
            return state
        if not state.line_high:
            message = "The line is held low, so this frame is lost. Send `enable on` first."
            report(error("no-answer", message))
            return state
        if now_us < state.ready_us:
            message = "This frame may be missed: the chip listens 1 ms after its line rises."
            report(warning("too-soon", f"{message} Wait {state.ready_us - now_us} µs more."))
        values = FILE.written(state.values, op.data, report)
        for bank, level in zip(r.BANKS, state.levels, strict=True):
            if op.data[0] == bank.level and not _level_is_taken(bank, level, values, report):
                return state
        levels = (
            _following(bank, level, values, now_us)
            for bank, level in zip(r.BANKS, state.levels, strict=True)
        )
        return state._replace(values=values, levels=tuple(levels))

    def due_us(self, state: State) -> int | None:
        due = (state.shutdown_us, state.levels[0].due_us, state.levels[1].due_us)
        return min((time_us for time_us in due if time_us is not None), default=None)

    def fading(self, state: State) -> bool:
        return self.due_us(state) not in (None, state.shutdown_us)

    def tick(self, state: State) -> State:
        now_us = self.due_us(state)
        assert now_us is not None
        if now_us == state.shutdown_us:
            return State(line_high=False)
        levels = []
        for bank, level in zip(r.BANKS, state.levels, strict=True):
            if level.due_us == now_us:
                code = level.code + (1 if state.values[bank.level] > level.code else -1)
                level = _following(bank, Level(code), state.values, now_us)
            levels.append(level)
        return state._replace(levels=tuple(levels))

    def drive(self, state: State) -> Drive:
        main_ma, sub_ma = (self.board.levels_ma[level.code] for level in state.levels)
        enables, main_leds = state.values[r.ENABLE], r.CHANNELS - r.sub_leds(state.values[r.SPLIT])
        currents_ma = tuple(
            float((main_ma if index < main_leds else sub_ma) * (enables >> index & 1))
            for index in range(r.CHANNELS)
        )
        awake = state.line_high or state.shutdown_us is not None
        return Drive.steady(currents_ma, Extras(ldo_v(self.registers(state)), enables, awake))

    def registers(self, state: State) -> Registers:
        return FILE.contents(state.values)

    def settings(self, state: State) -> Settings:
        return decode(self.registers(state if state.line_high else State()), self.board)

    def describe(self, op: Operation, state: State) -> str:
        if isinstance(op, Enable):
            return "line high" if op.on else "line low: shut down, and the registers reset"
        if not isinstance(op, Write) or not FILE.takes(op.data) or not state.line_high:
            return "ignored"
        address, held = op.data[0], self.settings(state)
        if address == r.ENABLE:
            return names_of(state.values[address], self.board.channels)
        if address == r.SPLIT:
            return f"{r.CHANNELS - held.sub_leds} LEDs in the main bank, {held.sub_leds} in the sub"
        if address == r.FADE:
            return ", ".join(_fade_words(bank, state.values) for bank in r.BANKS)
        if address in r.LDOS:
            index = r.LDOS.index(address)
            return f"LDO{index + 1} " + (f"{v:g} V" if (v := held.ldo_v[index]) else "off")
        bank, level = r.BANKS[address - r.MAIN], state.levels[address - r.MAIN]
        if state.values[address] != op.data[1] % 32:
            return f"ignored: the {bank.name} bank is fading"
        verb = "" if level.due_us is None else "fades to "
        return f"{bank.name} bank {verb}{ma(self.board.levels_ma[state.values[address]])}"


class Extras(NamedTuple):
    ldo_v: tuple[float, ...]
    enables: int
    awake: bool


def _fade_words(bank: r.Bank, values: Values) -> str:
    step_ms = r.STEPS_MS[bank.rate.of(values[r.FADE])]
    return f"{bank.name} fade " + (
        f"{step_ms} ms a step" if bank.fade.of(values[r.FADE]) else "off"
    )


def _switched(state: State, now_us: int, report: Report) -> State:
    if state.line_high:
        return state._replace(line_high=False, shutdown_us=now_us + r.SHUTDOWN_US)
    if state.shutdown_us is None:
        return State(ready_us=now_us + r.WAKE_US)
    low = duration(now_us - state.shutdown_us + r.SHUTDOWN_US)
    message = f"The line was low for {low}, and a shutdown takes 10 ms. Hold it low for 12 ms."
    report(warning("short-shutdown", message))
    return state._replace(line_high=True, shutdown_us=None)


def _level_is_taken(bank: r.Bank, level: Level, values: Values, report: Report) -> bool:
    code = values[bank.level]
    if code in r.RESERVED_LEVELS:
        message = f"The {bank.name} level gets the reserved code {code}. Use 0, or 4 to 31."
        report(warning("reserved-code", message))
    if level.due_us is not None:
        message = f"The {bank.name} level is written during a fade, so the chip ignores it."
        report(warning("write-during-fade", f"{message} Wait, or clear the fade bit first."))
    return level.due_us is None


def _following(bank: r.Bank, level: Level, values: Values, now_us: int) -> Level:
    """The level jumps to its register, or is due to take its next step towards it."""
    target, fade = values[bank.level], values[r.FADE]
    if not bank.fade.of(fade) or level.code == target:
        return Level(target)
    if level.due_us is None:
        return Level(level.code, now_us + r.STEPS_MS[bank.rate.of(fade)] * 1000)
    return level
