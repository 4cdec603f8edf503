"""A line of text that changes often. Unlike a label, it never makes the window lay out again."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QSizePolicy

from .. import theme
from .canvas import LEFT, Canvas, words


class Caption(Canvas):
    def __init__(self, name: str, pixels: int = 12, align: Qt.AlignmentFlag = LEFT) -> None:
        super().__init__(name, focusable=False)
        self._text, self._ink, self._pixels, self._align = "", "muted", pixels, align
        self.setFixedHeight(pixels + 6)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        return self._text

    def show_value(self, text: str, ink: str = "muted") -> None:
        """`ink` names a token of the theme."""
        if (text, ink) != (self._text, self._ink):
            self._text, self._ink = text, ink
            self.setAccessibleDescription(text)
            self.update()

    def paint(self, painter: QPainter) -> None:
        ink = getattr(theme.tokens(), self._ink)
        words(painter, self.rect().toRectF(), self._text, ink, self._pixels, self._align)
