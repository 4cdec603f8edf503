"""A twin's worst moments against its chip's ratings."""

from heapq import nlargest
from operator import mul
from typing import TYPE_CHECKING, NamedTuple

from .findings import Finding
from .outputs import Drive

if TYPE_CHECKING:
    from .twin import Moment, Twin

MOST_PREDICTED = 2000
HEAVIEST = 300


class Stress(NamedTuple):
    moment: "Moment"
    drive: Drive
    lasts: bool
    """False between two frames of one instant."""


def rating_findings(twin: "Twin", declared_at: int | None = None) -> list[Finding]:
    """The worst moment of each kind. Between frames of one instant, only peak current counts."""
    worst: dict[str, tuple[Finding, int | None]] = {}
    for (_, state, line), _, lasts in twin.stresses:
        for finding in twin.device.predict(state).findings:
            known = worst.get(finding.code)
            counts = lasts or finding.code == "peak-current"
            if counts and (known is None or finding.size > known[0].size):
                worst[finding.code] = (finding, declared_at if line is None else line)
    return [finding.about(twin.device.name, line) for finding, line in worst.values()]


def stresses(twin: "Twin") -> list[Stress]:
    """The first moment of each distinct drive, in order.

    Of very many, only those that take a channel to a new level, and those that draw the most.
    """
    moments, drives = twin.moments, twin.drives
    firsts: dict[tuple[Drive, bool], int] = {}
    for index, (moment, drive) in enumerate(zip(moments, drives, strict=True)):
        # The first state shows the board's own faults, however short it is.
        lasts = not 0 < index < len(moments) - 1 or moments[index + 1].time_us != moment.time_us
        firsts.setdefault((drive, lasts), index)
    kept = list(firsts)
    if len(kept) > MOST_PREDICTED:
        telling = _new_levels(kept) | _heaviest(kept)
        kept = [each for position, each in enumerate(kept) if position in telling]
    return [Stress(moments[firsts[each]], *each) for each in kept]


def _new_levels(distinct: list[tuple[Drive, bool]]) -> set[int]:
    seen: dict[object, set[object]] = {}
    positions = set()
    for position, ((peak_ma, duty, dimming_hz, detail), lasts) in enumerate(distinct):
        known = seen.setdefault((dimming_hz, detail, lasts), set())
        count = len(known)
        known.update(zip(range(len(duty)), peak_ma, duty, strict=True))
        if len(known) > count:
            positions.add(position)
    return positions


def _heaviest(distinct: list[tuple[Drive, bool]]) -> set[int]:
    totals_ma = [lasts * sum(map(mul, drive.peak_ma, drive.duty)) for drive, lasts in distinct]
    return set(nlargest(HEAVIEST, range(len(totals_ma)), key=totals_ma.__getitem__))
