"""`predict`, `check` and `examples`, and how the command line fails."""

import json
import subprocess
import sys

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
