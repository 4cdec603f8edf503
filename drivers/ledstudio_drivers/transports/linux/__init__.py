"""A Linux I²C bus, with GPIO lines for EN and hardware PWM for dimming."""

from .transport import LinuxTransport

__all__ = ["LinuxTransport"]
