"""One row for each operation, in cells that a spreadsheet leaves alone."""

import csv
import io
import re

from ledstudio_drivers import InputError, Script
from ledstudio_drivers.errors import quoted

from .declaration import board_text, parse_device, word
from .listing import Listing
from .rows import RowReader, rows_of
from .script import parse_time_us
from .source import Source
from .table import Table

_TIME_UNITS_US = {"timeus": 1, "timems": 1000, "times": 1_000_000, "time": None}
_NOT_PLAIN_TEXT = re.compile(
    r"[\W\d]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d", re.I
)
"""What a spreadsheet would take for a formula, a number, a truth value or a date."""


def write(listing: Listing) -> str:
    """Times are whole microseconds, so that no decimal mark can be misread."""
    script, text = listing.script, io.StringIO()
    boards = {device.name: board_text(device, stated=True) for device in script.devices}
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["time_us", "device", "operation", "data", "meaning", "board"])
    for time_us, name, verb, data, meaning in rows_of(listing):
        writer.writerow([time_us, _text(name), verb, data, _text(meaning), boards.pop(name, "")])
    writer.writerows([0, _text(name), "none", "", "", board] for name, board in boards.items())
    if script.end_us > (script.steps[-1].time_us if script.steps else 0):
        writer.writerow([script.end_us, "", "end", "", "the last wait ends", ""])
    return text.getvalue()


def _text(cell: str) -> str:
    return f"'{cell}" if _NOT_PLAIN_TEXT.match(cell) else cell


def read(source: Source) -> Script:
    source.count_first(r"[,;\t|] *+\"?(?:write|read|enable|pwm|dc)\"? *+(?=[,;\t|]|$)")
    table, reader = Table(source), RowReader(source)
    time = next(filter(table.has, _TIME_UNITS_US), "time_us")
    unit_us = _TIME_UNITS_US.get(time)
    for at, name, verb, data, board in table.rows(
        time, "device", "operation", "data", optional=("board",)
    ):
        name = name.removeprefix("'")
        if board:
            reader.declare(parse_device(f"{word(name)} {board}"))
        time_us = _time_us(table, at, unit_us)
        if verb.lower() in ("none", "end"):
            reader.last_until(time_us)
        else:
            reader.add(time_us, name, verb, data)
    return reader.script()


def _time_us(table: Table, cell: str, unit_us: int | None) -> float:
    if unit_us is None or cell[-1:].isalpha():
        return parse_time_us(cell)
    if unit_us > 1:
        return table.number(cell) * unit_us
    if cell.isascii() and cell.isdigit() and len(cell) < 20:
        return int(cell)
    # Microseconds are whole, so marks before groups of three digits are for thousands.
    if re.fullmatch(r"[1-9]\d{0,2}([,.'’\s]\d{3})+", cell) and not cell.endswith(".000"):
        return table.number(re.sub(r"\D", "", cell))
    if re.fullmatch(r"[1-9]\d{0,2}\.000", cell):
        raise InputError(f"{quoted(cell)} is ambiguous. Write {cell[:-4]} or {cell[:-4]}000.")
    return table.number(re.sub(r"\.(?=\d{3}(\.|$))", "", cell) if cell.count(".") > 1 else cell)
