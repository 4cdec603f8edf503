"""The boost converter's equations (MP3397 datasheet, Application Information)."""

import math
from dataclasses import dataclass

MAX_DUTY = 0.9
SENSE_LIMIT_V = 0.15
SENSE_MARGIN = 0.8


@dataclass(frozen=True)
class Boost:
    """One operating point in continuous conduction. The load is the sum of all strings."""

    vin_v: float
    output_v: float
    load_a: float
    switching_hz: float
    efficiency: float

    @property
    def duty(self) -> float:
        return 1 - self.vin_v / self.output_v

    @property
    def input_a(self) -> float:
        return self.output_v * self.load_a / (self.efficiency * self.vin_v)

    @property
    def switch_rms_a(self) -> float:
        return self.input_a * math.sqrt(self.duty)

    @property
    def minimum_inductor_h(self) -> float:
        shape = self.duty * (1 - self.duty) ** 2
        return self.efficiency * self.output_v * shape / (2 * self.switching_hz * self.load_a)

    def ripple_a(self, inductor_h: float) -> float:
        """Peak to peak."""
        return self.vin_v * self.duty / (inductor_h * self.switching_hz)

    def peak_a(self, inductor_h: float) -> float:
        return self.input_a + self.ripple_a(inductor_h) / 2

    def inductor_rms_a(self, inductor_h: float) -> float:
        return math.sqrt(self.input_a**2 + self.ripple_a(inductor_h) ** 2 / 12)

    def maximum_rsense_ohm(self, inductor_h: float) -> float:
        return SENSE_MARGIN * SENSE_LIMIT_V / self.peak_a(inductor_h)
