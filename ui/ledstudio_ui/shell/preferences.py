"""What the window remembers. Whatever is damaged falls back to its default."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ledstudio.folders import user_folder
from ledstudio.storage import write_atomically
from ledstudio_drivers import InputError

MOST_RECENT = 8


@dataclass
class Preferences:
    theme: str = "dark"
    leave_on: bool = False
    recent: list[str] = field(default_factory=list)
    layout: list[str] = field(default_factory=list)
    """Qt's own state, in hex: the window's, then each splitter's."""

    @classmethod
    def load(cls) -> "Preferences":
        preferences = cls()
        with suppress(OSError, ValueError, AttributeError, RecursionError):
            stored = json.loads(_path().read_bytes())
            for name, default in asdict(preferences).items():
                value = stored.get(name)
                items = value if isinstance(value, list) else []
                if type(value) is type(default) and all(isinstance(item, str) for item in items):
                    setattr(preferences, name, value)
        return preferences

    def save(self) -> None:
        with suppress(OSError, InputError):  # not worth stopping the user for
            _path().parent.mkdir(parents=True, exist_ok=True)
            write_atomically(_path(), json.dumps(asdict(self), indent=1).encode())

    def remember(self, path: Path) -> None:
        name = str(path.resolve())
        self.recent = [name, *(other for other in self.recent if other != name)][:MOST_RECENT]
        self.save()


def _path() -> Path:
    return user_folder() / "preferences.json"
