"""`ledstudio [FILE]`"""

from pathlib import Path
from typing import Annotated

import typer

from .options import Devices, declared


def open_window(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]")] = None, device: Devices = None
) -> None:
    """Open the window. The word `open` may be left out.

    Example: ledstudio five-chips.toml
    """
    from importlib.metadata import entry_points

    # An entry point, since nothing below the window may import it.
    (launcher,) = entry_points(group="ledstudio.window", name="qt")
    raise typer.Exit(launcher.load()(file, declared(device)))
