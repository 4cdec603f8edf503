"""The command line. Commands import what they need on first use, to start quickly."""

import io
import sys
from collections.abc import Sequence

from ledstudio_drivers import HardwareError, LedStudioError

BAD_INPUT, HARDWARE_FAULT = 2, 3


def main(arguments: Sequence[str] | None = None) -> int:
    from .app import run

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # whatever the locale
    try:
        return run(list(sys.argv[1:] if arguments is None else arguments))
    except LedStudioError as error:
        print(error, file=sys.stderr)
        return HARDWARE_FAULT if isinstance(error, HardwareError) else BAD_INPUT
