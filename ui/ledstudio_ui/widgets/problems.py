"""Refused input is explained near the control that took it, and never in a pop-up."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from ledstudio_drivers import LedStudioError


def guarded(origin: QObject, act: Callable[[], object]) -> bool:
    """Run `act`. If it is refused, the nearest `show_problem` around `origin` is told why.

    It first gets an empty message, which clears the last.
    """
    owner: QObject | None = origin
    while owner is not None and not hasattr(owner, "show_problem"):
        owner = owner.parent()
    show_problem = getattr(owner, "show_problem", None)
    try:
        if show_problem:
            show_problem("")
        act()
    except LedStudioError as error:
        if not show_problem:
            raise
        show_problem(str(error))
        return False
    return True
