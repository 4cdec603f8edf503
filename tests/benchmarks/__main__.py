"""Every figure beside its baseline. docs/performance.md has the command and the method.

Name some of `GROUPS` to run only those.
"""

import os
import sys
import tempfile

from . import opening_files, processes, window

GROUPS = {
    "start": processes.start,
    "predict": processes.predict,
    "scaling": processes.scaling,
    "formats": opening_files.formats,
    "drag": window.drag,
    "frames": window.frames,
    "idle": window.idle,
    "lateness": window.lateness,
    "capture": window.capture,
    "loop": window.loop,
}
VERDICTS = {True: "yes", False: "**no**", None: ""}

with tempfile.TemporaryDirectory() as home:
    os.environ["LEDSTUDIO_HOME"] = home
    # Installed programs have their bytecode cached, whatever this shell says.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = f"{home}/bytecode"
    print("| Figure | Measured | Baseline | Target | Met |\n|---|---|---|---|---|")
    for group in sys.argv[1:] or GROUPS:
        for *cells, met in GROUPS[group]():
            print("|", " | ".join(cells), "|", VERDICTS[met], "|", flush=True)
