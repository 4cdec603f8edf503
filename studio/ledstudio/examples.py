"""The example projects that ship with the program."""

from pathlib import Path

from ledstudio_resources import resource

FIRST = "five-chips.toml"


def example_paths() -> list[Path]:
    """The five-chip example comes first."""
    return sorted(resource("examples").glob("*.toml"), key=lambda p: (p.name != FIRST, p.name))
