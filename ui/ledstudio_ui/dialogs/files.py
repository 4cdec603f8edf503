"""Choosing files."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from .dialog import ask


def ask_open_path(
    parent: QWidget, title: str, kinds: str, folder: Path | None = None
) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(
        parent, title, str(folder or ""), f"{kinds};;All files (*)"
    )
    return Path(name) if name else None


def ask_save_path(
    parent: QWidget, title: str, stem: str, kinds: Mapping[str, str], folder: Path | None = None
) -> Path | None:
    """`kinds` gives a title for each suffix. A name typed without one gets the chosen kind's."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    first = next(iter(kinds))
    suggested = (folder or Path()) / (re.sub(r'[\\/:*?"<>|]', "-", stem) + first)
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggested), ";;".join(filters))
    if not name:
        return None
    if (path := Path(name)).suffix:
        return path
    path = path.with_name(path.name + filters.get(chosen, first))
    declined = path.exists() and not ask(parent, "Replace it?", f"{path} exists.", "Replace")
    return None if declined else path
