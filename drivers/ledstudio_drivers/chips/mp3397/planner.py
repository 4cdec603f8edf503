"""Pin changes that take the MP3397 to wanted settings."""

from collections.abc import Sequence
from dataclasses import replace

from ...chip import Planner
from ...operations import Dc, Enable, Operation, Pwm
from . import pins
from .logic import State
from .settings import Board, Settings


class Mp3397Planner(Planner[Board, Settings, State]):
    def plan(self, state: State | None, settings: Settings) -> list[Operation]:
        is_dc = settings.dimming == "dc"
        signal = Dc(settings.dc_v) if is_dc else Pwm(settings.frequency_hz, settings.duty)
        dim: list[Operation] = [] if state and state.signal == signal else [signal]
        if state and state.enabled == settings.enabled:
            return dim
        return [*dim, Enable(True)] if settings.enabled else [Enable(False), *dim]

    def off(self, state: State | None) -> list[Operation]:
        # DBRT goes low too, since EN may be tied high.
        signal = state.signal if state else None
        frequency_hz = signal.frequency_hz if isinstance(signal, Pwm) else Settings().frequency_hz
        return [Enable(False), Dc(0.0) if isinstance(signal, Dc) else Pwm(frequency_hz, 0.0)]

    def dark(self, settings: Settings) -> Settings:
        return replace(settings, enabled=False, duty=0.0)

    def for_currents(self, average_ma: Sequence[float], like: Settings) -> Settings:
        duty = round(min(max(average_ma) / self.board.string_ma, 1.0), 4)
        frequency_hz = self.board.sawtooth_hz if like.dimming == "dc" else like.frequency_hz
        least = pins.minimum_duty(frequency_hz)
        if duty < least:
            duty = least if duty >= least / 2 else 0.0
        return replace(like, enabled=like.enabled or duty > 0, duty=duty)
