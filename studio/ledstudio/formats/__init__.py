"""Files in and out: one module for each format, behind one registry."""

from .document import Document
from .exporting import export
from .loading import load, load_bytes
from .questions import AmbiguousDevices, UnknownWires
from .registry import FORMATS, Format

__all__ = [
    "FORMATS",
    "AmbiguousDevices",
    "Document",
    "Format",
    "UnknownWires",
    "export",
    "load",
    "load_bytes",
]
