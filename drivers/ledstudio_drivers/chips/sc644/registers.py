"""SC644 datasheet, Register Map and Tables 4 to 12. A frame is a register and a 6-bit value."""

from typing import NamedTuple

from ...registers import Field, Register

CHANNELS = 6
ENABLE, MAIN, SUB, FADE, SPLIT = 0x00, 0x01, 0x02, 0x09, 0x0A
LDOS = (0x05, 0x06, 0x07, 0x08)

RESERVED_LEVELS = (1, 2, 3)
LOWEST_LEVEL = 4
WAKE_US = 1000
SHUTDOWN_US = 10_000

# fmt: off
LEVELS_MA = (
    0,   0,   0,   0,   0.5, 1,   1.5, 2,   2.5, 3,   3.5, 4,   4.5, 5,   6,   7,
    8,   9,   10,  11,  12,  13,  14,  15,  16,  17,  18,  19,  20,  21,  23,  25,
)
STEPS_MS = (32, 24, 16, 8)
_LDO_V  = (0, 3.3, 3.2, 3.1, 3.0, 2.9, 2.8, 2.7, 2.6, 2.5, 2.4, 2.2, 1.8, 1.7, 1.6, 1.5)
_LDO2_V = (0, 1.8, 1.7, 1.6, 1.5, 1.4, 1.3, 1.2)
LDO_LEVELS_V = (_LDO_V, _LDO2_V, _LDO_V, _LDO_V)

MFADE      = Field("MFADE",    0, 1, "The main bank fades")
MFADE_RATE = Field("MFADE1:0", 1, 2, "Main step time: 32, 24, 16 or 8 ms")
SFADE      = Field("SFADE",    3, 1, "The sub bank fades")
SFADE_RATE = Field("SFADE1:0", 4, 2, "Sub step time: 32, 24, 16 or 8 ms")
_ENABLES = tuple(Field(f"BL{n}EN", n - 1, 1, f"BL{n} on") for n in range(CHANNELS, 0, -1))

REGISTERS = (
    Register(ENABLE,  "Enable", 0, _ENABLES),
    Register(MAIN,    "Main",   0, (Field("MBL", 0, 5, "Main bank current", RESERVED_LEVELS),)),
    Register(SUB,     "Sub",    0, (Field("SBL", 0, 5, "Sub bank current", RESERVED_LEVELS),)),
    Register(LDOS[0], "LDO1",   0, (Field("LDO1V", 0, 4, "Output voltage; 0 is off"),)),
    Register(LDOS[1], "LDO2",   0, (Field("LDO2V", 0, 3, "Output voltage; 0 is off"),)),
    Register(LDOS[2], "LDO3",   0, (Field("LDO3V", 0, 4, "Output voltage; 0 is off"),)),
    Register(LDOS[3], "LDO4",   0, (Field("LDO4V", 0, 4, "Output voltage; 0 is off"),)),
    Register(FADE,    "Fade",   0, (SFADE_RATE, SFADE, MFADE_RATE, MFADE)),
    Register(SPLIT,   "Banks",  0, (Field("MB", 0, 3, "LEDs in the sub bank; 6 and 7 act as 0"),)),
)
# fmt: on


class Bank(NamedTuple):
    name: str
    level: int
    """The address of its current register."""
    fade: Field
    rate: Field


BANKS = (Bank("main", MAIN, MFADE, MFADE_RATE), Bank("sub", SUB, SFADE, SFADE_RATE))


def sub_leds(split: int) -> int:
    return split if split < CHANNELS else 0


def members(bank: Bank, split: int) -> int:
    """The enable bits of a bank's LEDs. The sub bank grows from BL6 down."""
    main = (1 << CHANNELS - sub_leds(split)) - 1
    return main if bank.level == MAIN else main ^ (1 << CHANNELS) - 1
