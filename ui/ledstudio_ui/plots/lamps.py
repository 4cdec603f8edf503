"""The light, glowing: a lamp for each channel, and a larger one for each RGB LED's mix."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from ledstudio import color
from ledstudio_drivers import Device
from ledstudio_drivers.outputs import Prediction
from ledstudio_drivers.units import ma

from .. import theme
from ..widgets import glow
from ..widgets.canvas import Canvas, box, words


class Lamps(Canvas):
    def __init__(self) -> None:
        super().__init__("Light preview", focusable=False)
        self.setFixedHeight(92)
        self._device: Device | None = None
        self.average_ma: list[float] = []

    def show_value(self, device: Device, prediction: Prediction) -> None:
        self._device = device
        self.average_ma = [output.average_ma for output in prediction.channels]
        pairs = zip(device.board.channels, self.average_ma, strict=True)
        self.setAccessibleDescription(", ".join(f"{name} {ma(level)}" for name, level in pairs))
        self.update()

    def paint(self, painter: QPainter) -> None:
        box(painter, self.rect().toRectF(), theme.tokens().night, 8)
        if (device := self._device) is None:
            return
        colors, groups = theme.channel_colors(device.board), range(len(device.board.rgb_groups))
        slot = (self.width() - 12) / (len(self.average_ma) + 1.3 * len(groups))
        radius, x = min(slot * 0.2, 12), 6.0

        def caption(width: float, name: str, value: str, ink: str) -> None:
            words(painter, QRectF(x + 1, 58, width - 2, 14), name, theme.DARK.muted, 10)
            words(painter, QRectF(x, 72, width, 14), value, theme.DARK.text, 10, bold=True)
            box(painter, QRectF(x + width / 2 - 7, 54, 14, 2), ink, 1)

        for group in groups:
            hue, level = glow.group_light(device, self.average_ma, group)
            glow.lamp(painter, QPointF(x + slot * 0.65, 30), radius * 1.4, hue, level)
            shown = color.to_hex(color.mixed(device, self.average_ma, group))
            caption(slot * 1.3, "Mixed", shown, hue.name())
            x += slot * 1.3
        for index, average_ma in enumerate(self.average_ma):
            light = glow.channel_light(device, index, average_ma)
            glow.lamp(painter, QPointF(x + slot / 2, 30), radius, *light)
            value = ma(average_ma) if slot > 50 else ma(average_ma).removesuffix(" mA")
            caption(slot, device.label(index) or device.board.channels[index], value, colors[index])
            x += slot
