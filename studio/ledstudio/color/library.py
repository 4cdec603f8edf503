"""The user's own LEDs: a text file with one on each line, as the board key `led` takes them."""

from pathlib import Path

from ledstudio_drivers import InputError
from ledstudio_drivers.errors import quoted
from ledstudio_drivers.led import Led, LedKind, presets

from ..folders import user_folder
from ..storage import write_atomically


def saved_leds() -> dict[str, Led]:
    """By name. Lines that cannot be read are passed over, and stay in the file."""
    try:
        return {led.name: led for led in map(_led, _lines()) if led}
    except InputError:
        return {}


def save_led(led: Led) -> None:
    """Keep the LED, in place of any of its name."""
    name = led.name.strip()
    if name.lower() in presets():
        raise InputError(f"{quoted(name)} is the name of a preset. Choose another.")
    if not name.isprintable() or name.startswith("#"):
        raise InputError(f"{quoted(name)} cannot name an LED. Use one line, with no # in front.")
    text = LedKind().dump(led)
    LedKind().parse(text)  # refuses what could not be read back
    _write([*_lines_without(name), text.encode()])


def forget_led(name: str) -> None:
    if (kept := _lines_without(name)) != _lines():
        _write(kept)


def _path() -> Path:
    return user_folder() / "leds.txt"


def _lines() -> list[bytes]:
    try:
        return _path().read_bytes().splitlines()
    except FileNotFoundError:
        return []
    except OSError as error:
        message = f"Cannot read it: {error.strerror}. Mend it, or move it away."
        raise InputError(message, source=str(_path())) from error


def _lines_without(name: str) -> list[bytes]:
    return [
        line
        for line in _lines()
        if not (led := _led(line)) or led.name.casefold() != name.strip().casefold()
    ]


def _led(line: bytes) -> Led | None:
    try:
        text = line.decode("utf-8-sig").strip()
        return LedKind().parse(text) if ":" in text and not text.startswith("#") else None
    except (UnicodeDecodeError, InputError):
        return None


def _write(lines: list[bytes]) -> None:
    try:
        user_folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"Cannot make this folder: {error.strerror}. Set LEDSTUDIO_HOME to another."
        raise InputError(message, source=str(user_folder())) from error
    write_atomically(_path(), b"".join(line + b"\n" for line in lines))
