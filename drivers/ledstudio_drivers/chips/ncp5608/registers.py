"""NCP5608 datasheet, Tables 1 and 2. A frame is a register and its value."""

from ...registers import Field, Register

BACKLIGHT, FLASH = 0x01, 0x02

BACKLIGHT_CODE = Field("BK", 0, 5, "Current of LED1 to LED4")
LED4 = Field("BLED4", 7, 1, "Connects LED4")
FLASH_CODE = Field("FL", 0, 7, "Current of LED5 to LED8")

REGISTERS = (
    Register(BACKLIGHT, "PWRLED_BK", 0x00, (LED4, BACKLIGHT_CODE)),
    Register(FLASH, "PWRLED_FL", 0x00, (FLASH_CODE,)),
)


def led_ma(code: int, resistor_ohm: float) -> float:
    """Current of each LED (datasheet, equations 1 and 2): 1 mA a code at 6 kΩ."""
    return 6000 * code / resistor_ohm
