"""Figures that need a fresh process."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from .samples import saleae

RUNS = 7
PEAK = """
def print_peak():  # wait4's figure would include the parent's memory
    print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0], flush=True)
"""
COMMAND = PEAK + "from ledstudio.cli import main; main(); print_peak()"
NUMPY = PEAK + "import numpy; print_peak()"
ON_FIRST_PAINT = (
    PEAK
    + """
import os
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication

class Watcher(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Expose:  # Qt paints as it handles this
            watched.removeEventFilter(self)
            QTimer.singleShot(0, painted)
        return False

def painted():
    if "PLOTS" in os.environ:
        while not any(w.inherits("QGraphicsView") for w in QApplication.allWidgets()):
            QApplication.processEvents()
        QApplication.processEvents()
        QApplication.processEvents()
    print(flush=True)
    QTimer.singleShot(1500, lambda: (print_peak(), os._exit(0)))

def run(app):
    (window,) = (w for w in app.topLevelWindows() if w.isVisible())
    window.installEventFilter(watcher := Watcher())
    loop()

loop, QApplication.exec = QApplication.exec, run
"""
)
BARE = (
    ON_FIRST_PAINT
    + "from tests.benchmarks.bare import *; app = QApplication([]); w = BareWindow(); app.exec()"
)
STUDIO = ON_FIRST_PAINT + "from ledstudio.cli import main; main([])"


def _python(code, *arguments):
    return sys.executable, "-c", code, *arguments


def _run(*command, until_a_line=False):
    """Seconds, to the end or to the first line of output, and the peak memory in MB."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.readline()
        line_s = time.perf_counter() - started
        output += process.stdout.read()
    seconds = line_s if until_a_line else time.perf_counter() - started
    return seconds, int(output.split()[-1]) / 1024


def _in_turn(*commands, runs=RUNS, **options):
    """For each command, the median seconds and MB. They take turns, after a round to warm up."""
    rounds = [[_run(*command, **options) for command in commands] for _ in range(runs + 1)][1:]
    return [
        [statistics.median(figure) for figure in zip(*results, strict=True)]
        for results in zip(*rounds, strict=True)
    ]


def _ratio(name, ours, base, unit, most, of):
    measured = f"{ours:.3g} {unit}, {ours / base:.2f}×"
    return name, measured, f"{base:.3g} {unit}, {of}", f"≤ {most:g}×", ours <= base * most


def start():
    studio, bare = _python(STUDIO), _python(BARE)
    ours, whole, bare = _in_turn(studio, ("env", "PLOTS=1", *studio), bare, until_a_line=True)
    yield _ratio("Start to first window", ours[0], bare[0], "s", 1.5, "bare window")
    yield _ratio("Start until its plots are drawn too", whole[0], bare[0], "s", 1.5, "bare window")
    yield _ratio("Memory, example open", ours[1], bare[1], "MB", 1.5, "bare window")


def _file(name, text):
    (path := Path(os.environ["LEDSTUDIO_HOME"], name)).write_text(text)
    return str(path)


def predict():
    path = _file("small.leds", "device rgb ncp5623b\nrgb write 3d\nrgb write 5f\n")
    ours, numpy = _in_turn(_python(COMMAND, "predict", path), _python(NUMPY))
    yield _ratio("`predict`, small script", ours[0], numpy[0], "s", 3, "`import numpy`")


def scaling():
    paths = [_file(f"{count}.csv", saleae(count)) for count in (2, 10_000, 100_000)]
    empty, small, large = _in_turn(*(_python(COMMAND, "predict", path) for path in paths), runs=3)
    for index, (what, unit) in enumerate((("Time", "s"), ("Memory", "MB"))):
        name = f"{what} beyond start-up, `predict` of 100,000 operations"
        yield _ratio(
            name, large[index] - empty[index], small[index] - empty[index], unit, 12, "of 10,000"
        )
