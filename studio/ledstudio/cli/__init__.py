"""The command line. Commands import what they need on first use, to start quickly."""

import io
import sys
from collections.abc import Sequence

from ledstudio_drivers import HardwareError, LedStudioError

from .launcher import launch

BAD_INPUT, HARDWARE_FAULT = 2, 3


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # whatever the locale
    try:
        if not arguments:  # nothing to parse, and loading the parser is a fifth of the start
            return launch()
        from .app import run

        return run(arguments)
    except LedStudioError as error:
        print(error, file=sys.stderr)
        return HARDWARE_FAULT if isinstance(error, HardwareError) else BAD_INPUT
