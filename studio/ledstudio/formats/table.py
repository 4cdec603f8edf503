"""CSV as spreadsheets save it: any separator, a title above the header, columns in any order."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from ledstudio_drivers import InputError
from ledstudio_drivers.errors import quoted
from ledstudio_drivers.units import parse_quantity

from .source import Source

# The columns that identify each format. A unit may follow "time".
_SIGNS = {
    "saleae": {"address", "readwrite"},
    "logic2": {"type", "starttime"},
    "csv": {"device", "operation"},
}
_SEPARATORS = ",;\t|"


class Header(NamedTuple):
    format: str
    separator: str
    columns: list[str]
    """In lower case, with only their letters and digits."""


def find_header(line: str) -> Header | None:
    for separator in _SEPARATORS:
        cells = line.lower().replace("µ", "u").replace("μ", "u").split(separator)
        columns = [re.sub(r"[\W_]", "", cell) for cell in cells]
        for name, signs in _SIGNS.items():
            if signs <= set(columns):
                return Header(name, separator, columns)
    return None


class Table:
    def __init__(self, source: Source) -> None:
        self._lines = source.lines(trimmed=False)
        header = next(filter(None, map(find_header, self._lines)), None)
        if header is None:
            raise InputError("The table has no header row. Add the row that names the columns.")
        self._header = header

    def has(self, column: str) -> bool:
        return column in self._header.columns

    def rows(self, *columns: str, optional: tuple[str, ...] = ()) -> Iterator[list[str]]:
        """The trimmed cells of `columns`, and then of `optional` ones, row by row."""
        names = self._header.columns
        for column in (*columns, *optional):
            if names.count(column) > 1 or (column in columns and column not in names):
                raise InputError(f"The header needs one column named {column}. Check its spelling.")
        width = len(names)
        indices = [names.index(c) if c in names else width for c in (*columns, *optional)]
        reader = csv.reader(self._lines, delimiter=self._header.separator, skipinitialspace=True)
        try:
            for cells in reader:
                if len(cells) > width and "".join(cells[width:]).strip():
                    raise InputError(
                        f"The row has {len(cells)} cells, and the header {width}. "
                        f"Put quotes around a cell that holds {self._header.separator!r}."
                    )
                cells += [""] * (width + 1 - len(cells))
                row = [cells[index].strip() for index in indices]
                if any(row) and not self._is_aside(cells):
                    yield row
        except csv.Error as error:
            raise InputError(f"This is not valid CSV: {error}. Check the quotes.") from None

    def _is_aside(self, cells: list[str]) -> bool:
        """A comment, or the header again where two exports were joined."""
        first = cells[0].strip()
        if first[:1] == "#":
            return True
        return first[:3].lower() == self._header.columns[0][:3] and bool(
            find_header(self._header.separator.join(cells))
        )

    def number(self, cell: str, *, groups: bool = True) -> float:
        """A comma marks decimals between semicolons, or if thousands never come in `groups`."""
        if (self._header.separator == ";" or not groups) and "." not in cell:
            cell = cell.replace(",", ".")
        try:
            value = float(cell)
        except ValueError:
            value = float(parse_quantity(cell.replace("'", ""), ""))
        if not abs(value) < 1e18:
            raise InputError(f"{quoted(cell)} is not a time. Write it like 0.25.")
        return value
