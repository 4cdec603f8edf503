"""Data files: LED presets, examples, export templates, the style sheet and icons."""

from pathlib import Path


def resource(*parts: str) -> Path:
    return Path(__file__).parent.joinpath(*parts)
