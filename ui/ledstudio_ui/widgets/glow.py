"""Painting light."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QRadialGradient

from ledstudio import color
from ledstudio_drivers import Device

from .. import theme
from .canvas import clamped, dot

UNLIT = QColor("#262b36")


def screen_color(linear: Sequence[float]) -> QColor:
    """The hue of a linear-light colour, at full brightness."""
    top = max(*linear, 1e-9)
    red, green, blue = color.to_srgb(
        (max(linear[0], 0) / top, max(linear[1], 0) / top, max(linear[2], 0) / top)
    )
    return QColor.fromRgbF(clamped(red), clamped(green), clamped(blue))


def seen(share: float) -> float:
    """How bright a share of full current looks, from 0 to 1."""
    return float(clamped(share) ** 0.42)


def channel_light(device: Device, index: int, average_ma: float) -> tuple[QColor, float]:
    hue = screen_color(color.die_color(device.board.die(index)))
    if hue.saturationF() < 0.3:  # the eye takes any white LED for nearly white
        hue = blend(hue, QColor("white"), 0.65)
    return hue, seen(average_ma / min(device.chip.limit_ma(index), _full_ma(device)))


def group_light(device: Device, average_ma: Sequence[float], group: int) -> tuple[QColor, float]:
    mixed = color.mixed(device, average_ma, group)
    return screen_color(mixed), seen(max(mixed))


def _full_ma(device: Device) -> float:
    """A chip whose current is set by a resistor is at full brightness at that current."""
    return float(getattr(device.board, "string_ma", float("inf")))


def blend(dark: QColor, light: QColor, share: float) -> QColor:
    pairs = (
        (dark.redF(), light.redF()),
        (dark.greenF(), light.greenF()),
        (dark.blueF(), light.blueF()),
    )
    red, green, blue = (clamped(a + (b - a) * share) for a, b in pairs)
    return QColor.fromRgbF(red, green, blue)


def halo(painter: QPainter, at: QPointF, radius: float, hue: QColor, strength: float) -> None:
    if strength <= 0:
        return
    gradient = QRadialGradient(at, radius)
    for stop, alpha in ((0.0, 0.85), (0.25, 0.45), (0.55, 0.13), (0.8, 0.03), (1.0, 0.0)):
        gradient.setColorAt(stop, theme.faded(hue, alpha * strength))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(gradient)
    painter.drawEllipse(at, radius, radius)


def lamp(painter: QPainter, at: QPointF, radius: float, hue: QColor, level: float) -> None:
    halo(painter, at, radius * (1.8 + 1.6 * level), hue, level)
    body = blend(UNLIT, hue, level**0.7)
    dot(painter, at, radius, body)
    halo(painter, at, radius, QColor("white"), level**2)


def device_lights(device: Device, average_ma: Sequence[float]) -> list[tuple[QColor, float]]:
    """Hue and brightness of each LED as the eye sees it, with an RGB LED as one, in order."""
    groups, lights = device.board.rgb_groups, []
    for index, current_ma in enumerate(average_ma):
        group = next((number for number, group in enumerate(groups) if index in group), None)
        if group is None:
            lights.append(channel_light(device, index, current_ma))
        elif index == min(groups[group]):
            lights.append(group_light(device, average_ma, group))
    return lights


def together(lights: Sequence[tuple[QColor, float]]) -> tuple[QColor, float]:
    """Their mixed hue, at their average brightness."""
    if not lights:
        return UNLIT, 0.0
    mixed, weight = lights[0][0], 0.0
    for hue, level in lights:
        weight += level
        mixed = blend(mixed, hue, level / weight if weight else 0)
    return mixed, weight / len(lights)
