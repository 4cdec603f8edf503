"""The built wheel runs away from the checkout, and finds its resources."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

from tests.support import tool

PROGRAM = """
import ledstudio, ledstudio.cli
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication
from ledstudio_ui.shell.window import MainWindow
from ledstudio.examples import example_paths

app, example = QApplication([]), example_paths()[0]
window = MainWindow()
assert window.files.open(example) and not window.windowIcon().pixmap(16).isNull()
assert QFontDatabase.applicationFontFamilies(0) and QFontDatabase.hasFamily("Inter")
window.shut_down()
assert ledstudio.cli.main(["export", str(example), "--format", "c", "-o", "a.c"]) == 0
print(ledstudio.__file__, example, sep="\\n")
"""


def test_the_wheel_is_whole(tmp_path):
    uv, site = tool("uv"), tmp_path / "site"
    subprocess.run(
        [uv, "build", "-q", "--wheel", "-o", tmp_path, Path(__file__).parents[1]], check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run(
        [
            uv,
            "pip",
            "install",
            "-q",
            "--python",
            sys.executable,
            "--no-deps",
            "--target",
            site,
            wheel,
        ],
        check=True,
    )
    # -S skips the editable install, and keeps the dependencies that lie beside it.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    done = subprocess.run(
        [sys.executable, "-S", "-c", PROGRAM],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert [Path(line).is_relative_to(site) for line in done.stdout.splitlines()] == [True, True]
