"""`ledstudio [FILE]`"""

from pathlib import Path
from typing import Annotated

import typer

from .launcher import launch
from .options import Devices, declared


def open_window(
    file: Annotated[Path | None, typer.Argument(metavar="FILE")] = None, device: Devices = None
) -> None:
    """Open the window. The word `open` may be left out.

    Example: ledstudio five-chips.toml
    """
    raise typer.Exit(launch(file, declared(device)))
