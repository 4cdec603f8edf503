"""Our own `.leds` scripts."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ledstudio_drivers import Dc, Device, Enable, InputError, Pwm, Read, Script, Simulation, Wait
from ledstudio_drivers.catalog import chip_named
from ledstudio_drivers.errors import quoted, unknown
from ledstudio_drivers.kinds import Integer, Quantity, Switch
from ledstudio_drivers.limits import MAX_DURATION_US
from ledstudio_drivers.operations import Operation, Write
from ledstudio_drivers.script import ScriptBuilder
from ledstudio_drivers.units import parse_byte

from ..project.reader import FORMAT, check_format

KEYWORDS = ("format", "device", "wait")
VERBS = ("write", "read", "enable", "pwm", "dc")
TIME = Quantity("s", 0, MAX_DURATION_US / 1e6, digits=12)
FREQUENCY = Quantity("Hz", 1, 1e6)
DUTY = Quantity("%", 0, 1)
LEVEL = Quantity("V", 0, 6.3)

_QUOTED = r'"(?:\\.|[^"\\])*"'
_CODE = re.compile(rf'(?:{_QUOTED}|[^#"]+)*+')
_WORD = re.compile(rf"\s*({_QUOTED}|\S*)\s*")
_PAIR = re.compile(rf'([^\s=]+)\s*=\s*({_QUOTED}|[^="]*?)(?:[\s,;]+(?=[^\s=]+\s*=)|\s*$)')


def read_script(text: str, declared: Sequence[Device] = ()) -> Script:
    """`declared` devices stand for `device` lines that the text lacks."""
    builder = ScriptBuilder()
    for device in declared:
        builder.declare(device)
    devices = {device.name.casefold(): device for device in declared}
    parsed: dict[str, Operation] = {}
    for number, line in enumerate(text.split("\n"), 1):
        try:
            head, rest = _split(_without_comment(line))
            keyword = head.lower()
            if keyword == "wait":
                builder.wait(parse_time_us(rest))
            elif keyword == "format":
                check_format(Integer(1, 10**9).parse(rest.lstrip("= ")))
            elif keyword == "device":
                builder.declare(device := parse_device(rest), number)
                devices[device.name.casefold()] = device
            elif head:
                if (name := _unquoted(head).casefold()) not in devices:
                    known = [*KEYWORDS, *(device.name for device in devices.values())]
                    hint = " Declare a device first, as in `device rgb ncp5623b`."
                    raise InputError(unknown("device or keyword", head, known) + hint)
                if rest not in parsed:
                    parsed[rest] = parse_operation(rest)
                builder.add(devices[name], parsed[rest], number)
        except InputError as error:
            error.line = number
            raise
    if not builder.devices:
        raise InputError("The script has no device. Declare one, as in `device rgb ncp5623b`.")
    return builder.build()


def parse_time_us(text: str) -> int:
    time_s = TIME.parse(text)
    if 0 < time_s < 1e-6:
        raise InputError(f"{quoted(text)} is too short. Use 1 µs to 24 h.")
    return round(time_s * 1e6)


def parse_device(text: str) -> Device:
    """`NAME CHIP key=value …`, where `label2=Red` names a channel."""
    name, rest = _split(text)
    chip_name, rest = _split(rest)
    if not chip_name or "=" in chip_name:
        raise InputError("A device needs a name and a chip, as in `rgb ncp5623b rbias=62k`.")
    chip, values, position = chip_named(chip_name), {}, 0
    while position < len(rest):
        if not (pair := _PAIR.match(rest, position)):
            raise InputError(f"{quoted(rest[position:])} is no key=value pair, such as vin=3.7.")
        if pair[1].lower() in values:
            raise InputError(f"{pair[1]} is given twice. Keep one.")
        values[pair[1].lower()] = _unquoted(pair[2])
        position = pair.end()
    labels = [values.pop(f"label{number}", "") for number in range(1, 65)]
    while labels and not labels[-1]:
        labels.pop()
    return replace(
        Device(_unquoted(name), chip, chip.board().updated(values)), labels=tuple(labels)
    )


def parse_operation(text: str) -> Operation:
    """`write 3f`, `pwm 200Hz 25%` and so on."""
    verb, rest = _split(text)
    match verb.lower():
        case "write":
            return Write(bytes(map(parse_byte, rest.replace(",", " ").split())))
        case "read":
            return Read(parse_byte(rest))
        case "enable":
            return Enable(Switch().parse(rest))
        case "dc":
            return Dc(LEVEL.parse(rest))
        case "pwm":
            if not (parts := re.fullmatch(r"(.*?\S)[\s,;]*\s([\d.,+-]\S*(?:\s*%)?)", rest[:200])):
                raise InputError("pwm needs a frequency and a duty, as in `pwm 200Hz 25%`.")
            return Pwm(FREQUENCY.parse(parts[1]), DUTY.parse(parts[2]))
    raise InputError(unknown("operation", verb, VERBS))


def _without_comment(line: str) -> str:
    if '"' not in line:
        return line.partition("#")[0]
    code = _CODE.match(line)
    assert code
    if line.startswith('"', code.end()):
        raise InputError('A quotation mark is not closed. Add the closing ".')
    return code[0]


def _split(text: str) -> tuple[str, str]:
    word = _WORD.match(text)
    assert word
    return word[1], text[word.end() :].rstrip()


def _unquoted(word: str) -> str:
    return re.sub(r"\\(.)", r"\1", word[1:-1]) if re.fullmatch(_QUOTED, word) else word


def write_script(script: Script) -> str:
    return "".join(f"{line}\n" for line in _lines(script))


def _lines(script: Script) -> Iterator[str]:
    yield f"format {FORMAT}"
    yield from (f"device {device_text(device)}" for device in script.devices)
    yield ""
    names = {device.name: _word(device.name) for device in script.devices}
    width = max(map(len, names.values()), default=0)
    simulation, index = Simulation(script), 0
    for item in script.with_waits():
        if isinstance(item, Wait):
            yield f"wait {time_text(item.duration_us)}"
        else:
            code = f"{names[item.device.name]:{width}} {operation_text(item.op):11}"
            yield f"{code}  # {simulation.meaning(index)}"
            index += 1


def device_text(device: Device) -> str:
    """What `parse_device` reads."""
    pairs = {name: str(value) for name, value in device.board.dump(defaults=False).items()}
    pairs = {name: _tight(value) for name, value in pairs.items()}
    pairs |= {f"label{number}": label for number, label in enumerate(device.labels, 1) if label}
    keys = (f"{name}={_word(value)}" for name, value in pairs.items())
    return " ".join([_word(device.name), device.chip.name, *keys])


def operation_text(op: Operation) -> str:
    """What `parse_operation` reads."""
    match op:
        case Write(data):
            return f"write {data.hex(' ')}"
        case Read(register):
            return f"read {register:02x}"
        case Enable(on):
            return f"enable {Switch().text(on)}"
        case Pwm(frequency_hz, duty):
            return f"pwm {_tight(FREQUENCY.dump(frequency_hz))} {_tight(DUTY.dump(duty))}"
        case Dc(level_v):
            return f"dc {_tight(LEVEL.dump(level_v))}"
        case Wait(duration_us):
            return f"wait {time_text(duration_us)}"


def time_text(time_us: int) -> str:
    return _tight(TIME.dump(time_us / 1e6))


def _tight(text: str) -> str:
    """A quantity in plain ASCII, with no space. Other text stays."""
    if not re.fullmatch(r"-?[\d.]+ \S{1,3}", text):
        return text
    return text.replace(" ", "").replace("µ", "u").replace("Ω", "").replace("°C", "")


def _word(text: str) -> str:
    plain = re.fullmatch(r"[\w.+:/%-]+", text) and text.lower() not in KEYWORDS
    return text if plain else json.dumps(text, ensure_ascii=False)
