"""Labelled figures in a grid."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from .layout import clear, grid_layout, label


class Figures(QWidget):
    def __init__(self, columns: int = 1) -> None:
        super().__init__()
        self._columns = columns
        self.values: dict[str, QLabel] = {}
        self._grid = grid_layout(10, 3, self)

    def show_value(self, pairs: Iterable[tuple[str, str]]) -> None:
        texts = dict(pairs)
        if list(texts) != list(self.values):
            clear(self._grid)
            self.values = {name: label() for name in texts}
            rows = -(-len(texts) // self._columns)
            for index, (name, value) in enumerate(self.values.items()):
                place, line = divmod(index, rows)
                value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                self._grid.addWidget(label(name, "muted"), line, 2 * place)
                self._grid.addWidget(value, line, 2 * place + 1)
                self._grid.setColumnStretch(2 * place + 1, 1)
        for name, text in texts.items():
            self.values[name].setText(text)
