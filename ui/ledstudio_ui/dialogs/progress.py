"""Long work, on its own thread, with progress and Cancel."""

from collections.abc import Callable
from concurrent.futures import wait
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from ..background import in_background
from ..widgets.layout import label
from .dialog import Dialog

T = TypeVar("T")
PATIENCE_S = 0.25
"""Work that ends sooner shows no dialog."""


class _CancelledError(Exception):
    pass


class ProgressDialog(Dialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        self.bar = QProgressBar()
        self.bar.setMinimumWidth(340)
        self.lay_out(label(f"{title}…"), self.bar, buttons=())


def with_progress(
    parent: QWidget, title: str, work: Callable[[Callable[[float], None]], T]
) -> T | None:
    """What `work` returns, or None if it was cancelled. It is given a way to report its share."""
    done_share, cancelled = 0.0, False

    def report(share: float) -> None:
        nonlocal done_share
        if cancelled:
            raise _CancelledError
        done_share = share

    def poll() -> None:
        dialog.bar.setMaximum(100 if done_share else 0)
        dialog.bar.setValue(round(done_share * 100))
        if outcome.done():
            dialog.accept()

    outcome = in_background(lambda: work(report))
    if wait([outcome], PATIENCE_S).not_done:
        dialog = ProgressDialog(parent, title)
        timer = QTimer(dialog, interval=30)
        timer.timeout.connect(poll)
        timer.start()
        if all_off := dialog.all_off:  # what follows the work might light something
            all_off.triggered.connect(dialog.reject)
        cancelled = not dialog.exec()
        timer.stop()
        dialog.deleteLater()
    return None if cancelled else outcome.result()
