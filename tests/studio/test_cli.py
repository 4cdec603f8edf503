"""`predict`, `check` and `examples`, and how the command line fails."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ledstudio.cli.app import COMMANDS

RAMP = "device rgb ncp5623b\nrgb write 25\nrgb write 50\nrgb write af\nrgb write e2\n"


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "état lamp.leds").write_text(text, "utf-8")
        return path

    return write


def test_predict_settles_by_default(cli, file):
    status, out, _ = cli("predict", file(RAMP), "--json")
    result = json.loads(out)
    (sample,) = result["samples"]
    led1 = sample["devices"]["rgb"]["channels"][0]
    assert (status, result["duration_ms"], sample["time_ms"]) == (0, 160, 160)
    assert (led1["name"], led1["duty"]) == ("LED1", 0.5)
    assert led1["peak_mA"] == pytest.approx(1440 / 62 / 16)
    assert {"input_mA", "efficiency", "junction_C", "pump_ratio"} <= sample["devices"]["rgb"][
        "values"
    ].keys()


def test_predict_samples_the_times_asked_for(cli, file):
    _, out, _ = cli("predict", file(RAMP), "--json", "--at", "15ms", "--every", "80 ms")
    samples = json.loads(out)["samples"]
    assert [sample["time_ms"] for sample in samples] == [0, 15, 80, 160]
    peaks_ma = [sample["devices"]["rgb"]["channels"][0]["peak_mA"] for sample in samples]
    assert peaks_ma == pytest.approx([1440 / 62 / n for n in (26, 26, 21, 16)], abs=1e-5)


@pytest.mark.parametrize("every", ["1ns", "0", "1us", "5"])
def test_predict_refuses_too_many_samples(cli, file, every):
    status, out, err = cli("predict", file("device m sc620\nwait 1h"), "--every", every)
    assert (status, out) == (2, "") and err.startswith("--every: ")


def test_check_names_the_line_the_value_the_limit_and_the_remedy(cli, file):
    path = file(
        "device rgb ncp5623b rbias=48k\nrgb write 5f\nrgb write 7f\nrgb write 9f\nrgb write 3f"
    )
    status, out, _ = cli("check", path)
    assert status == 1 and out.startswith(f"{path}:5: warning: rgb: ")
    assert all(part in out for part in ("90", "75 mA", "step 29", "57.6 kΩ"))


def test_a_note_is_no_failure(cli, file):
    status, out, _ = cli("check", file(RAMP))
    assert status == 0 and "note" in out


def test_bad_input_is_one_line_with_its_place(cli, file):
    path = file("device rgb ncp5623b\nrgb wirte 3f")
    status, out, err = cli("predict", path)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"{path}:2: ") and "Did you mean 'write'" in err


def test_a_mistyped_command_gets_a_suggestion(cli):
    status, _, err = cli("predcit")
    assert status == 2 and "Did you mean 'predict'" in err


def test_examples_are_copied_but_never_over_an_edit(cli, tmp_path):
    assert cli("examples", tmp_path)[0] == cli("examples", tmp_path)[0] == 0
    (edited := tmp_path / "five-chips.toml").write_text("mine")
    assert cli("examples", tmp_path)[0] == 2 and edited.read_text() == "mine"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_an_example(cli, command):
    status, out, _ = cli(command, "--help")
    assert status == 0 and "Example: ledstudio" in out


def test_predict_imports_no_heavy_library(file):
    code = "import sys, ledstudio.cli; ledstudio.cli.main(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code, "predict", file(RAMP)],
        capture_output=True,
        text=True,
        check=True,
    )
    assert not {"PySide6", "numpy", "pyftdi", "jinja2", "tomlkit", "coloraide"} & set(
        done.stdout.split()
    )


def test_send_says_how_it_read_the_file(cli, tmp_path):
    (path := tmp_path / "old.sh").write_text("i2cset -y 1 0x20 0 1\ni2cset -y 1 0x38 0x3e\n")
    status, _, err = cli("send", path, "--transport", "virtual")
    assert status == 0 and "0x20" in err and "NCP5623B" in err
    path.write_text("i2cset -y 1 0x20 0 1\n")
    status, _, err = cli("send", path, "--transport", "virtual")
    assert status == 2 and "--device" in err


@pytest.mark.parametrize(
    ("lines", "status", "told"),
    [
        ("board = { address = 38 }", 0, "write 0x38"),
        ('transport = "ftid://x"', 1, "Did you mean 'ftdi'?"),
        ('labels = ["C:\\Users"]', 2, "single quotes"),
    ],
)
def test_check_names_a_slip_in_a_project(cli, tmp_path, lines, status, told):
    (path := tmp_path / "p.toml").write_text(f'[[device]]\nname = "a"\nchip = "ncp5623b"\n{lines}')
    got, out, err = cli("check", path)
    assert got == status and told in out + err


def test_three_levels_are_not_three_colors(cli):
    status, _, err = cli("color", 255, 128, 100)
    assert status == 2 and "rgb(255 128 0)" in err


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_that_cannot_be_written_is_no_finding():
    command = [sys.executable, "-m", "ledstudio", "color", "teal"]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.startswith("Cannot write the output")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")
