"""Files in and out: one module for each format, behind one registry."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ledstudio_drivers import Device
from ledstudio_drivers.errors import located

from ..project.reader import read_project
from .document import Document
from .script import read_script
from .text import decode, read_bytes

__all__ = ["Document", "load"]


def load(path: Path | str, devices: Sequence[Device] = ()) -> Document:
    """Read any file, recognised by its content. `devices` declares those that it does not name."""
    with located(str(path)):
        text = decode(read_bytes(Path(path)))
        if re.search(r"(?im)^\s*(format\s*=|\[\[device)", text):
            project, lines = read_project(text)
            script = replace(project.script(), declared_at=lines)
            return Document(str(path), "project", text, script, project)
        return Document(str(path), "script", text, read_script(text, devices))
