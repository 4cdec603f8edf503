"""A bug is logged and shown, and the program goes on."""

import logging
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from ledstudio.folders import user_folder

from ..dialogs.dialog import Dialog
from ..widgets.code_view import CodeView
from ..widgets.layout import button, label


def log_path() -> Path:
    return user_folder() / "ledstudio.log"


def log(error: BaseException) -> None:
    with suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=2**20, backupCount=1, encoding="utf-8")
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        handler.emit(logging.makeLogRecord({"msg": _text(error)}))
        handler.close()


def _text(error: BaseException) -> str:
    return "".join(traceback.format_exception(error))


class CrashDialog(Dialog):
    def __init__(self, parent: QWidget, error: BaseException) -> None:
        super().__init__(parent, "Something went wrong")
        details = CodeView("Details")
        details.show_value(_text(error))
        text = f"This is a bug. Your project is intact. The details are also in {log_path()}."
        self.copy = button(
            "Copy", lambda: QGuiApplication.clipboard().setText(_text(error)), "primary"
        )
        self.lay_out(label(text, wrap=True), (details, 1), buttons=(self.copy,), dismiss="Close")
        self.resize(720, 380)
