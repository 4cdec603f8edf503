"""A twin's history as arrays for plotting."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledstudio_drivers.twin import Twin

from .memory import uncollected

Array = NDArray[np.float64]


class Trace(NamedTuple):
    times_ms: Array
    """From the twin's start. Each row of `levels` holds from its time until the next."""
    levels: Array
    """A column for each curve."""

    def at(self, time_ms: float) -> Array:
        row: Array = self.levels[max(int(np.searchsorted(self.times_ms, time_ms, "right")) - 1, 0)]
        return row

    def staircase(self, column: int, start_ms: float, end_ms: float, most: int = 1500) -> Array:
        """The corners, as a row of times and a row of levels.

        With more than `most` steps, each slice of time gives its lowest and highest level.
        """
        first, last = np.searchsorted(self.times_ms, (start_ms, end_ms), "right")
        times_ms = np.concatenate(([start_ms], self.times_ms[first:last]))
        levels = np.concatenate(([self.at(start_ms)[column]], self.levels[first:last, column]))
        changed = np.concatenate(([True], levels[1:] != levels[:-1]))
        times_ms, levels = times_ms[changed], levels[changed]
        if len(levels) > most:
            edges_ms = np.linspace(start_ms, times_ms[-1], most // 3, endpoint=False)
            starts = np.unique(np.searchsorted(times_ms, edges_ms))
            ends = np.append(starts[1:], len(levels)) - 1
            low, high = np.minimum.reduceat(levels, starts), np.maximum.reduceat(levels, starts)
            levels = np.column_stack((low, high, levels[ends])).ravel()
            times_ms = np.repeat(times_ms[starts], 3)
        return np.array((np.append(np.repeat(times_ms, 2)[1:], end_ms), np.repeat(levels, 2)))


@uncollected()
def current_trace(twin: Twin) -> Trace:
    """Average currents in mA. The first row is the state before the first operation."""
    moments, drives, predict = twin.moments, twin.drives, twin.device.predict
    lasting = {moment.time_us - twin.start_us: index for index, moment in enumerate(moments)}
    indices = [0, *lasting.values()]
    if all(predict(s.moment.state).average_ma == s.drive.average_ma for s in twin.stresses):
        # No dropout and no protection, so all is as it was asked for.
        peak_ma, duty = (np.array([drives[index][field] for index in indices]) for field in (0, 1))
        levels = peak_ma * duty
    else:
        levels = np.array([predict(moments[index].state).average_ma for index in indices])
    return Trace(np.array([-np.inf, *lasting]) / 1000, levels)
