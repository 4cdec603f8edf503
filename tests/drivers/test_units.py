import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledstudio_drivers import InputError
from ledstudio_drivers.kinds import Address, Integer, Quantity
from ledstudio_drivers.units import parse_byte

RESISTOR = Quantity("Ω", 100, 10e6)
SHUNT = Quantity("Ω", 0.001, 10)
CAPACITOR = Quantity("F", 1e-12, 1e-3)
TIME = Quantity("s", 0, 86_400)
FREQUENCY = Quantity("Hz", 1, 1e7)
DUTY = Quantity("%", 0, 1)


@pytest.mark.parametrize(
    ("kind", "spellings", "value"),
    [
        (RESISTOR, ["48k", "48K", "48 kΩ", "48 k\u2126", "48kohm", "48000", "48 000", 48e3], 48e3),
        (RESISTOR, ["4k7", "4K7", "4,7k", "4.7e3", "4700R", "4\u00a0700 Ohms"], 4700),
        (RESISTOR, ["1M", "1m", "1meg", "1,000,000", "1M0"], 1e6),
        (SHUNT, ["0R05", "R05", "50m", "50 mΩ", "0,050"], 0.05),
        (CAPACITOR, ["2,2nF", "2n2", "2.2N", "2200 pF"], 2.2e-9),
        (TIME, ["350us", "350µs", "350 μs", "0,35 MS", ".00035 s"], 350e-6),
        (TIME, ["1.5 min", "90 sec", "0.025h"], 90),
        (FREQUENCY, ["2kHz", "2 KHZ", "2000"], 2000),
        (DUTY, ["12,5 %", "12.5%"], 0.125),
    ],
)
def test_every_spelling_gives_the_same_value(kind, spellings, value):
    assert [kind.parse(text) for text in spellings] == [value] * len(spellings)


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        (RESISTOR, "1,000", "Write 1000 or 1.000"),
        (RESISTOR, "4.7.0k", "more than one decimal mark"),
        (RESISTOR, "48 kV", "wrong unit"),
        (RESISTOR, "0", "Use 100 Ω to 10 MΩ"),
        (RESISTOR, "−1k", "out of range"),
        (RESISTOR, "1e999", "out of range"),
        (RESISTOR, float("nan"), "not a number"),
        (TIME, "20", "no unit"),
        (TIME, "5m", "wrong unit"),
        (DUTY, "0.5", "no unit"),
        (Address(), "0xE0", "Did you mean 0x70"),
        (Address(), "0x07", "0x08 to 0x77"),
        (Integer(1, 9), "1.5", "whole number from 1 to 9"),
    ],
)
def test_a_refusal_names_its_cause(kind, text, cause):
    with pytest.raises(InputError, match=cause):
        kind.parse(text)


def test_bytes_are_hexadecimal():
    assert {parse_byte(text) for text in ("3f", "0x3F", "3Fh", " 03F ")} == {63}
    with pytest.raises(InputError, match="above FF"):
        parse_byte("100")


@given(st.integers(100, 9_999_999))
def test_what_is_written_reads_back(ohms):
    assert RESISTOR.parse(RESISTOR.dump(ohms)) == ohms


@given(st.text("0123456789.,+-eEkKmMrRµ% Ωs²٣", max_size=12) | st.text())
def test_any_text_is_a_value_in_range_or_our_own_error(text):
    try:
        assert 100 <= RESISTOR.parse(text) <= 10e6
    except InputError as error:
        assert len(str(error)) < 200
