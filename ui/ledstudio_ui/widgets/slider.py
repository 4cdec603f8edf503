"""A slider over a chip's own levels, with the value in user units and the code beside it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from ledstudio_drivers.kinds import Quantity
from ledstudio_drivers.registers import nearest
from ledstudio_drivers.units import ma

from .. import theme
from .canvas import ARROWS, Canvas, box, clamped, dot
from .caption import Caption
from .controls import Field
from .layout import label, row
from .problems import guarded

KNOB = 7


class Slider(Canvas):
    """Positions from 0 to `highest`."""

    def __init__(self, name: str, highest: int, change: Callable[[int], object]) -> None:
        super().__init__(name)
        self.highest = highest
        self.position = 0
        self.color = theme.tokens().accent
        self._change = change
        self.setMinimumSize(60, 20)

    def show_value(self, position: int) -> None:
        if position != self.position:
            self.position = position
            self.update()

    def x_of(self, position: int) -> float:
        return KNOB + 2 + (self.width() - 2 * KNOB - 4) * position / self.highest

    def paint(self, painter: QPainter) -> None:
        t, y, x = theme.tokens(), self.height() / 2, self.x_of(self.position)
        painter.setOpacity(1.0 if self.isEnabled() else 0.35)
        box(painter, QRectF(2, y - 2.5, self.width() - 4, 5), t.hover, 2.5)
        box(painter, QRectF(2, y - 2.5, x - 2, 5), self.color, 2.5)
        if self.hasFocus():
            dot(painter, QPointF(x, y), KNOB + 3, theme.faded(self.color, 0.4))
        dot(painter, QPointF(x, y), KNOB - 1, "white", self.color)

    def drag(self, at: QPointF) -> None:
        share = (at.x() - self.x_of(0)) / (self.x_of(self.highest) - self.x_of(0))
        self._move_to(round(clamped(share) * self.highest))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        page, key = max(self.highest // 8, 1), Qt.Key
        steps = {k: sum(way) for k, way in ARROWS.items()}
        steps |= {key.Key_PageUp: page, key.Key_PageDown: -page}
        steps |= {key.Key_End: self.highest, key.Key_Home: -self.highest}
        if step := steps.get(Qt.Key(event.key())):
            guarded(self, lambda: self._move_to(self.position + step))
        else:
            event.ignore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus() and (turn := event.angleDelta().y()):
            guarded(self, lambda: self._move_to(self.position + (1 if turn > 0 else -1)))
        else:
            event.ignore()

    def _move_to(self, position: int) -> None:
        position = int(clamped(position, 0, self.highest))
        if position != self.position:
            self._change(position)
            self.show_value(position)


class LevelSlider(QWidget):
    def __init__(
        self,
        name: str,
        change: Callable[[float], object],
        *,
        caption: str | None = None,
        unit: str = "mA",
        text: Callable[[float], str] = ma,
        tip: str = "",
        coded: bool = True,
        snaps: bool = True,
        caption_width: int = 58,
    ) -> None:
        """Unless it `snaps`, a typed value need not be one of the levels."""
        super().__init__()
        self._change, self._unit, self._text, self._snaps = change, unit, text, snaps
        self._levels: Sequence[float] = (0.0, 1.0)
        self._codes: Sequence[int] = ()
        self.slider = Slider(name, 1, lambda position: change(self._levels[position]))
        self.field = Field(f"{name} value", self._typed, tip, width=72)
        self.field.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.caption = label(name if caption is None else caption, "muted")
        self.caption.setFixedWidth(caption_width)
        self._code = Caption(f"{name} code", 11)
        self._code.setFixedWidth(24)
        self.setToolTip(tip)
        self.setLayout(row(self.caption, (self.slider, 1), self.field, self._code, gap=5))
        self._code.setVisible(coded)

    def show_value(
        self, value: float, levels: Sequence[float], codes: Sequence[int] | None = None
    ) -> None:
        self._levels, self._codes = levels, codes or range(len(levels))
        self.slider.highest = len(levels) - 1
        position = nearest(levels, value)
        self.slider.show_value(position)
        self.field.show_value(self._text(levels[position] if self._snaps else value))
        self._code.show_value(f"{self._codes[position]:02X}h")

    def _typed(self, text: str) -> None:
        low, high = self._levels[0], self._levels[-1]
        # What the field shows for its ends is rounded, and must be taken when it is typed.
        value = Quantity(self._unit, 0, float("inf")).parse(text, bare=self._unit)
        if not low * 0.99 <= value <= high * 1.01:
            Quantity(self._unit, low, high, digits=4).check(value)
        snapped = self._levels[nearest(self._levels, value)]
        self._change(snapped if self._snaps else clamped(value, low, high))
