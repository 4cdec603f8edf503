import pytest

from ledstudio.color import forget_led, save_led, saved_leds
from ledstudio_drivers import InputError
from ledstudio_drivers.led import Die, Led


def led(name, mcd=500.0):
    return Led(name, (Die(625.0, mcd, ((1.0, 1.8), (20.0, 2.1))),))


def test_leds_are_saved_replaced_and_forgotten():
    assert saved_leds() == {}
    save_led(led("Tail"))
    save_led(led("Brake ±5 %"))
    save_led(led("tail", 900.0))
    assert saved_leds() == {"Brake ±5 %": led("Brake ±5 %"), "tail": led("tail", 900.0)}
    forget_led("tail")
    assert list(saved_leds()) == ["Brake ±5 %"]


def test_damaged_lines_are_passed_over_and_kept(own_home):
    damaged = b"\xff\xfe\x00junk\nHalf: xy 0.3\n# a: comment\n"
    (own_home / "leds.txt").write_bytes(damaged)
    save_led(led("Tail"))
    assert list(saved_leds()) == ["Tail"]
    forget_led("Tail")
    assert (own_home / "leds.txt").read_bytes() == damaged


def test_a_file_that_cannot_be_read_is_not_replaced(own_home):
    (own_home / "leds.txt").mkdir()
    assert saved_leds() == {}
    with pytest.raises(InputError, match="Cannot read"):
        save_led(led("Tail"))


@pytest.mark.parametrize("name", ["White", "two\nlines", "#1"])
def test_names_that_would_not_come_back_are_refused(name):
    with pytest.raises(InputError):
        save_led(led(name))
