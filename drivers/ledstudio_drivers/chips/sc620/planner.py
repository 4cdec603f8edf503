"""Frames that take the SC620 to wanted settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...chip import Lattice, LatticePlanner
from ...operations import Enable, Operation, Wait, write
from ...registers import Registers, changes, nearest, to_bits, within_reach
from . import registers as r
from .logic import FILE, State
from .settings import Board, Settings, decode


class Sc620Planner(LatticePlanner[Board, Settings, State]):
    def encode(self, settings: Settings) -> Registers:
        steps_ma = self.board.steps_ma
        if settings.step_ma is None:
            gain = self._finest_gain(max(settings.levels_ma))
        else:
            gain = nearest(steps_ma, within_reach("step", settings.step_ma, steps_ma[-1], ""))
        top_ma = steps_ma[gain] * r.TOP_CODE
        remedy = ", or a larger step" if gain < len(steps_ma) - 1 else ""
        codes = {
            n: round(within_reach("levels", level_ma, top_ma, remedy) / steps_ma[gain])
            for n, level_ma in zip(r.LEVELS, settings.levels_ma, strict=True)
        }
        return {r.ENABLE: to_bits(settings.enabled), **codes, r.GAIN: gain}

    def decode(self, registers: Registers) -> Settings:
        return decode(registers, self.board)

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.board.steps_ma, tuple(range(r.TOP_CODE + 1)))

    def codes(self, settings: Settings) -> tuple[int, tuple[int, ...]]:
        registers = self.encode(settings)
        return registers[r.GAIN], tuple(registers[n] for n in r.LEVELS)

    def with_codes(self, like: Settings, step: int, codes: Mapping[int, int]) -> Settings:
        step_ma = self.board.steps_ma[step]
        kept = (min(round(level_ma / step_ma), r.TOP_CODE) for level_ma in like.levels_ma)
        return Settings(
            enabled=tuple(on or codes.get(i, 0) > 0 for i, on in enumerate(like.enabled)),
            levels_ma=tuple(codes.get(i, code) * step_ma for i, code in enumerate(kept)),
            step_ma=step_ma,
        )

    def _finest_gain(self, highest_ma: float) -> int:
        steps_ma = self.board.steps_ma
        fits = (
            g for g, step_ma in enumerate(steps_ma) if step_ma * r.TOP_CODE >= highest_ma - 1e-9
        )
        return next(fits, len(steps_ma) - 1)

    def plan(self, state: State | None, settings: Settings) -> list[Operation]:
        new = self.encode(settings)
        if state is None:
            everything = [write(address, new[address]) for address in (r.GAIN, *r.LEVELS)]
            light = [write(r.ENABLE, new[r.ENABLE])] if new[r.ENABLE] else []
            return [write(r.ENABLE, 0), *everything, *light]
        old = FILE.contents(state.values)
        # Channels that are off can take their code early. So one write of the enables is enough,
        # if it falls on the side of the gain's change where the gain is lower.
        early = [n for n in r.LEVELS if new[n] < old[n] or not old[r.ENABLE] >> n - 1 & 1]
        shared = (r.ENABLE, r.GAIN) if new[r.GAIN] > old[r.GAIN] else (r.GAIN, r.ENABLE)
        ops = list(changes(old, new, [*early, *shared, *(n for n in r.LEVELS if n not in early)]))
        return [Enable(True), Wait(r.WAKE_US), *ops] if ops and not state.enabled else ops

    def off(self, state: State | None) -> list[Operation]:
        return [write(r.ENABLE, 0)] if state is None or state.enabled else [Enable(False)]

    def dark(self, settings: Settings) -> Settings:
        return replace(settings, enabled=(False,) * r.CHANNELS)

    def for_currents(self, average_ma: Sequence[float], like: Settings) -> Settings:
        top_ma = self.board.steps_ma[-1] * r.TOP_CODE
        enabled = tuple(on or level > 0 for on, level in zip(like.enabled, average_ma, strict=True))
        levels_ma = tuple(min(level, top_ma) for level in average_ma)
        # Keeping the gain saves a write to every channel.
        holds = like.step_ma is not None and max(levels_ma) <= like.step_ma * r.TOP_CODE + 1e-9
        step_ma = like.step_ma if holds else None
        return self.snap(Settings(enabled=enabled, levels_ma=levels_ma, step_ma=step_ma))
