"""SC620 datasheet, Register Map and Table 1. A frame is a register and its value."""

from ...registers import Field, Register

CHANNELS = 8
ENABLE, GAIN = 0x00, 0x09
LEVELS = tuple(range(1, CHANNELS + 1))
TOP_CODE = 50
GAIN_UNIT_MA = 0.03125
WAKE_US = 350

_ENABLES = tuple(Field(f"L{n}_EN", n - 1, 1, f"LED{n} on") for n in reversed(LEVELS))
_ABOVE_TOP = range(TOP_CODE + 1, 64)

REGISTERS = (
    Register(ENABLE, "ON/OFF", 0x00, _ENABLES),
    *(
        Register(n, f"LED{n}", 0x01, (Field(f"L{n}", 0, 6, "Current in steps", _ABOVE_TOP),))
        for n in LEVELS
    ),
    Register(GAIN, "GAIN", 0x08, (Field("G", 0, 4, "Step size: (G + 1) × 31.25 µA"),)),
)


def step_ma(gain: int) -> float:
    return (gain + 1) * GAIN_UNIT_MA
