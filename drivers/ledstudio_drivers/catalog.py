"""The chips by name: ours, and those that other packages register."""

from functools import cache
from importlib import import_module
from typing import cast

from .chip import AnyChip
from .errors import InputError, unknown

BUILT_IN = ("ncp5623b", "sc644", "sc620", "mp3397", "ncp5608")
_SAME_AS = {"ncp5623": "ncp5623b", "ncp5623a": "ncp5623b", "ncp5623d": "ncp5623b"}


def chip_names() -> tuple[str, ...]:
    return (*BUILT_IN, *(name for name in _plugins() if name not in BUILT_IN))


def chip_named(name: str) -> AnyChip:
    wanted = _SAME_AS.get(name.lower(), name.lower())
    if wanted in BUILT_IN:
        return cast(AnyChip, import_module(f"{__package__}.chips.{wanted}").CHIP)
    if wanted not in _plugins():
        raise InputError(unknown("chip", name, chip_names()))
    module, attribute = _plugins()[wanted]
    try:
        return cast(AnyChip, getattr(import_module(module), attribute))
    except Exception as error:  # other people's code
        raise InputError(
            f"The plugin for the chip {name} failed to load: {error!r}. Repair or remove it."
        ) from error


@cache
def _plugins() -> dict[str, tuple[str, str]]:
    from importlib.metadata import entry_points  # slow, and built-in chips do without

    return {p.name.lower(): (p.module, p.attr) for p in entry_points(group="ledstudio.chips")}
