"""NCP5623B datasheet, Table 1. A frame is one byte: the command in bits 7–5, then its value."""

from ...operations import Write, write
from ...registers import Field, Register

SHUTDOWN, CURRENT, PWM1, PWM2, PWM3, UPWARD, DOWNWARD, TIME = range(8)
PWMS = (PWM1, PWM2, PWM3)

TOP_STEP = 30
FULLY_ON = 31
TIME_UNIT_MS = 8
BROKEN_TIME_CODE = 31
PWM_HZ = 2100.0

# fmt: off
REGISTERS = (
    Register(CURRENT,  "ILED",   0, (Field("STEP", 0, 5, "Peak current of all three LEDs"),)),
    Register(PWM1,     "PWM1",   0, (Field("BPWM", 0, 5, "LED1 duty in 32nds; 31 is fully on"),)),
    Register(PWM2,     "PWM2",   0, (Field("BPWM", 0, 5, "LED2 duty in 32nds; 31 is fully on"),)),
    Register(PWM3,     "PWM3",   0, (Field("BPWM", 0, 5, "LED3 duty in 32nds; 31 is fully on"),)),
    Register(UPWARD,   "UPWARD", 0, (Field("GDIM", 0, 5, "Target step of a rising ramp"),), False),
    Register(DOWNWARD, "DWNWRD", 0, (Field("GDIM", 0, 5, "Target step of a falling ramp"),), False),
    Register(TIME,     "GRAD",   0, (Field("GDIM", 0, 5, "Step time in 8 ms; starts the ramp",
                                           reserved=(BROKEN_TIME_CODE,)),), False),
)
# fmt: on

DUTIES = (*(code / 32 for code in range(FULLY_ON)), 1.0)


def peak_ma(step: int, rbias_ohm: float) -> float:
    """Peak sink current (datasheet, equation 2). Steps 30 and 31 are equal."""
    return 2400 * 600 / rbias_ohm / max(31 - step, 1) if step else 0.0


def command(register: int, value: int) -> Write:
    return write(register << 5 | value)
