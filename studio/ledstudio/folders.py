"""Where the user's own preferences, LEDs, journals and logs live."""

import os
from pathlib import Path


def user_folder() -> Path:
    """`LEDSTUDIO_HOME`, or else the system's place for application data. It may not exist yet."""
    import platformdirs

    return Path(os.environ.get("LEDSTUDIO_HOME") or platformdirs.user_data_path("ledstudio", False))
