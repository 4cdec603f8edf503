"""Questions about a board that go beyond one operating point."""

from .battery import Draw, draw, run_time_h
from .calibration import ResistorChoice, resistor_for, scale_from_measurement, set_resistors
from .sweep import Sweep, supply_sweep

__all__ = [
    "Draw",
    "ResistorChoice",
    "Sweep",
    "draw",
    "resistor_for",
    "run_time_h",
    "scale_from_measurement",
    "set_resistors",
    "supply_sweep",
]
