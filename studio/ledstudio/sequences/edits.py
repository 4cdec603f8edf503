"""Edits of a project's tracks. Times count in whole microseconds, as in a script."""

from collections.abc import Iterable
from dataclasses import replace

from ledstudio_drivers.errors import located

from ..project import Keyframe, Project
from ..project.reader import TIME


def microseconds(time_ms: float) -> int:
    return round(time_ms * 1000)


def length_ms(project: Project) -> float:
    ends_ms = (member.keyframes[-1].time_ms for member in project.members if member.keyframes)
    return max([project.length_ms, *ends_ms])


def put_keyframes(project: Project, name: str, keyframes: Iterable[Keyframe]) -> Project:
    """With these keyframes on the device's track, in place of any at the same times."""
    member = project.member(name)
    track = {microseconds(keyframe.time_ms): keyframe for keyframe in member.keyframes}
    for keyframe in keyframes:
        with located(member.name):
            time_us = microseconds(TIME.check(keyframe.time_ms))
            settings = member.device.planner.snap(keyframe.settings)
        track[time_us] = replace(keyframe, time_ms=time_us / 1000, settings=settings)
    return project.changing(name, keyframes=tuple(track[time_us] for time_us in sorted(track)))


def remove_keyframes(project: Project, name: str, times_ms: Iterable[float]) -> Project:
    gone_us = set(map(microseconds, times_ms))
    kept = (k for k in project.member(name).keyframes if microseconds(k.time_ms) not in gone_us)
    return project.changing(name, keyframes=tuple(kept))
