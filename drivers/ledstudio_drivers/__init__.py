"""Chips, twins and transports. No Qt, so a lab script can use this package alone."""

from .device import Device
from .errors import HardwareError, InputError, LedStudioError
from .findings import Finding
from .lab import connect
from .operations import Dc, Enable, Pwm, Read, Wait, Write
from .script import Script
from .simulation import Simulation

__all__ = [
    "Dc",
    "Device",
    "Enable",
    "Finding",
    "HardwareError",
    "InputError",
    "LedStudioError",
    "Pwm",
    "Read",
    "Script",
    "Simulation",
    "Wait",
    "Write",
    "connect",
]
