"""Reaches the window by an entry point, since nothing below the window may import it."""

from collections.abc import Sequence
from pathlib import Path

from ledstudio_drivers import Device


def launch(file: Path | None = None, devices: Sequence[Device] = ()) -> int:
    from importlib.metadata import entry_points

    (launcher,) = entry_points(group="ledstudio.window", name="qt")
    return int(launcher.load()(file, devices))
