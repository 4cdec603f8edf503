"""The SC644's board, settings and fade, in user units."""

from dataclasses import dataclass
from functools import cached_property

from ... import board, kinds
from ...kinds import Integer, Quantity, Several, Switch
from ...record import Record, key
from ...registers import Registers, from_bits
from . import registers as r

_STEP = Quantity("ms", 8, 32)


def _load_key(number: int) -> float:
    kind = Quantity("mA", 0, 1000)
    return key(f"ldo{number}_load", kind, 0.0, f"LDO{number} load", "Drawn while it is on")


@dataclass(frozen=True, kw_only=True)
class Board(board.Board):
    ldo1_load_ma: float = _load_key(1)
    ldo2_load_ma: float = _load_key(2)
    ldo3_load_ma: float = _load_key(3)
    ldo4_load_ma: float = _load_key(4)
    spif_pin: str = board.pin_key("spif_pin", "SPIF pin")

    @property
    def channels(self) -> tuple[str, ...]:
        return board.numbered("BL", r.CHANNELS)

    @property
    def ldo_loads_ma(self) -> tuple[float, ...]:
        return (self.ldo1_load_ma, self.ldo2_load_ma, self.ldo3_load_ma, self.ldo4_load_ma)

    @cached_property
    def levels_ma(self) -> tuple[float, ...]:
        return tuple(level_ma * self.scale for level_ma in r.LEVELS_MA)


@dataclass(frozen=True, kw_only=True)
class Settings(Record):
    """While a bank's `fade` is on, the chip steps to each new level."""

    enabled: tuple[bool, ...] = key(
        "enabled", Several(Switch(), r.CHANNELS), (False,) * r.CHANNELS, "Enabled"
    )
    sub_leds: int = key("sub_leds", Integer(0, r.CHANNELS - 1), 0, "LEDs in the sub bank")
    main_ma: float = key("main", kinds.CURRENT, 0.0, "Main level")
    main_fade: bool = key("main_fade", Switch(), False, "Main fades")
    main_step_ms: float = key("main_step_time", _STEP, 32.0, "Main step time")
    sub_ma: float = key("sub", kinds.CURRENT, 0.0, "Sub level")
    sub_fade: bool = key("sub_fade", Switch(), False, "Sub fades")
    sub_step_ms: float = key("sub_step_time", _STEP, 32.0, "Sub step time")
    ldo_v: tuple[float, ...] = key("ldo", Several(Quantity("V", 0, 3.3), 4), (0.0,) * 4, "LDOs")


@dataclass(frozen=True, kw_only=True)
class Fade(Record):
    """Each lit bank fades out, and each dark one fades in to its level here."""

    main_ma: float = key("main", kinds.CURRENT, 10.0, "Main level")
    sub_ma: float = key("sub", kinds.CURRENT, 10.0, "Sub level")


def ldo_v(registers: Registers) -> tuple[float, ...]:
    return tuple(float(v[registers[ldo]]) for ldo, v in zip(r.LDOS, r.LDO_LEVELS_V, strict=True))


def decode(registers: Registers, on: Board) -> Settings:
    fade = registers[r.FADE]
    return Settings(
        enabled=from_bits(registers[r.ENABLE], r.CHANNELS),
        sub_leds=r.sub_leds(registers[r.SPLIT]),
        main_ma=on.levels_ma[registers[r.MAIN]],
        main_fade=bool(r.MFADE.of(fade)),
        main_step_ms=r.STEPS_MS[r.MFADE_RATE.of(fade)],
        sub_ma=on.levels_ma[registers[r.SUB]],
        sub_fade=bool(r.SFADE.of(fade)),
        sub_step_ms=r.STEPS_MS[r.SFADE_RATE.of(fade)],
        ldo_v=ldo_v(registers),
    )
