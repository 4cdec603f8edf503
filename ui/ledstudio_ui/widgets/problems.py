"""Refused input is explained near the control that took it, and never in a pop-up."""

from collections.abc import Callable
from typing import Protocol, runtime_checkable

from PySide6.QtCore import QObject

from ledstudio_drivers import LedStudioError


@runtime_checkable
class ShowsProblems(Protocol):
    def show_problem(self, message: str) -> None:
        """An empty message clears the last."""


def guarded(origin: QObject, act: Callable[[], object]) -> bool:
    """Run `act`. If it is refused, the nearest widget around `origin` that can says why."""
    owner: QObject | None = origin
    while owner is not None and not isinstance(owner, ShowsProblems):
        owner = owner.parent()
    try:
        if isinstance(owner, ShowsProblems):
            owner.show_problem("")
        act()
    except LedStudioError as error:
        if not isinstance(owner, ShowsProblems):
            raise
        owner.show_problem(str(error))
        return False
    return True
