"""A column of text as numbers, whichever way they are written."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from srgm.data.series import Array
from srgm.reading.messages import Remark
from srgm.reading.months import months_of
from srgm.reading.table import Column
from srgm.reading.vocabulary import FAILURES, is_named, unit_of

_LARGEST = 1e100  # Squares and sums of larger numbers could overflow in a fit.
_LONGEST_NUMBER = 100  # characters, with its label
_SECONDS_IN = {"milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}
_NOT_UNITS_IN_FRONT = ("s", "h")  # S1 is a sprint and H1 is half a year.


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


# How a number is written with each decimal mark.
_SPELLINGS = {".": _spelling(".", thousands=","), ",": _spelling(",", thousands=".")}
_NOT_IN_A_PLAIN_NUMBER = re.compile(r"[^-+0-9.,eE\n]")
_DIGITS_AND_MARKS = re.compile(r"[-+]?[\d.,'’ ]+")
_LABELLED = re.compile(
    r"""(?:(?P<before>[^\W\d]+)[ .\#_-]*)?     # Week 3, Build #3
        (?P<number>[-+]?\d[\d.,'’ ]*?)
        (?:st|nd|rd|th)?\ ?(?P<after>[^\W\d]*) # 5 h, 3rd week
    """,
    re.VERBOSE,
)
_DURATION = re.compile(
    r"""(?:(?P<days>-?\d{1,6})\ days?,?\ )?    # Python and pandas write -1:30 as "-1 day, 22:30:00".
        (?P<sign>[-+−])?(?P<hours>\d{1,9}):(?P<minutes>[0-5]\d)
        (?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?
    """,
    re.VERBOSE,
)
# Longer runs of digits, and longer exponents, are found in ids and hashes.
_PLAIN = re.compile(r"[-+]?(?:\d{1,16}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d\d?)?")
_SURE_THOUSANDS_MARK = re.compile(
    r"""[\s'’](?=\d{3}\b)             # 1 234
      | ,(?=\d{3}[.,])                # 1,234.5 or 1,234,567
      | \.(?=\d{3}(?:\.\d{3})*,)      # 1.234,5
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Numbers:
    """The numbers of a column. Their unit is the header's, or else that of the cells, or else empty."""

    values: Array
    unit: str
    remarks: tuple[Remark, ...] = ()


def numbers(column: Column, decimal: str, labels: bool = False) -> Numbers:
    """Return finite numbers, or raise an error that names the line.

    `decimal` is the decimal mark. `labels` allows "Week 3", "5 h", "Mar" and durations such as 1:30:00.
    """
    if labels and any(map(_DURATION.fullmatch, column.sample)):
        return _durations(column)
    if is_typed(column):
        decimal = "."
    if _NOT_IN_A_PLAIN_NUMBER.search("\n".join(column.cells)):
        texts, unit = _without_labels(column, labels)
        values = _spelt_numbers(column, texts, decimal)
    else:
        unit = column.unit
        values = _plain_numbers(column, decimal)
    column.require(np.abs(values) < _LARGEST, "is too large. Correct it.")
    return Numbers(values, unit)


def is_typed(column: Column) -> bool:
    """Say whether a column holds a workbook's or a DataFrame's own numbers, for which no decimal mark applies.

    Whatever the user's language, these never have a comma or end in a zero, as the texts 1,5 and 1.230 do.
    """
    if column.table.grid.separator is not None:
        return False
    return not re.search(r",|\.\d\d0$", "\n".join(column.cells), re.MULTILINE)


def marks_shown(cells: Iterable[str]) -> list[str]:
    """Return the decimal mark of each cell that can be read in only one way, such as "1,5 h" or "1,234.5"."""
    return [marks[0] for marks in map(_possible_marks, cells) if len(marks) == 1]


def is_ambiguous(cell: str) -> bool:
    """Say whether a cell is a number whose value depends on the decimal mark, as that of 1,234 does."""
    return len(_possible_marks(cell)) == 2


def _possible_marks(cell: str) -> list[str]:
    """Return the decimal marks with which a cell is a number. A number without a point or a comma needs none."""
    _, number, _ = _label_and_number(cell)
    if "." not in number and "," not in number:
        return []
    return [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(number)]


def rough_numbers(cells: Sequence[str]) -> Array:
    """Return the cells as numbers, with NaN for other cells. This serves only to tell what a column holds."""
    return np.array([float(cell) if _PLAIN.fullmatch(cell) else _rough_number(cell) for cell in cells], float)


def _rough_number(cell: str) -> float:
    text = _SURE_THOUSANDS_MARK.sub("", cell[:_LONGEST_NUMBER]).replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else np.nan


def _plain_numbers(column: Column, decimal: str) -> Array:
    """Read cells that have only digits, signs and marks. numpy reads the most usual of them much faster."""
    if decimal == ".":
        with suppress(ValueError):
            return np.array(column.cells, dtype=float)
    return _spelt_numbers(column, column.cells, decimal)


def _spelt_numbers(column: Column, texts: list[str], decimal: str) -> Array:
    """Read numbers that may have thousands separators. There is one text for each of the column's cells."""
    spelling = _SPELLINGS[decimal]
    for row, text in enumerate(texts):
        if spelling.fullmatch(text):
            continue
        if _DIGITS_AND_MARKS.fullmatch(text):
            raise column.error(row, f'is not a number with "{decimal}" as the decimal mark. Correct it.')
        raise column.error(row, "is not a number. Give one plain number in each cell.")
    as_python_writes = str.maketrans(dict.fromkeys(".,'’ ", "") | {decimal: "."})
    return np.array([text.translate(as_python_writes) for text in texts], dtype=float)


def _label_and_number(cell: str) -> tuple[str, str, str]:
    """Return the word before a cell's number, the number, and the word after it. Any other cell is kept whole."""
    if len(cell) > _LONGEST_NUMBER:
        return "", cell, ""
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    match = _LABELLED.fullmatch(cell)
    if not match:
        return "", cell, ""
    before, number, after = match.groups("")
    return before, number, after


def _without_labels(column: Column, labels: bool) -> tuple[list[str], str]:
    """Return each cell's number without the words around it, and the unit of those numbers."""
    names = [cell for cell in column.sample if cell.rstrip(".").isalpha()]
    numbered_months = {name: f"month {number}" for name, number in months_of(names).items()}
    texts = []
    first_rows: dict[tuple[str, str], int] = {}  # Where each label is first used.
    for row, cell in enumerate(column.cells):
        before, number, after = _label_and_number(numbered_months.get(cell, cell))
        texts.append(number)
        if before or after:
            first_rows.setdefault((before, after), row)
    if labels:
        return texts, _common_unit(column, first_rows)
    for (before, after), row in first_rows.items():
        if before or not is_named(after, FAILURES):  # A count may be written as "3 bugs".
            raise column.error(row, "is not a number. Correct it.")
    return texts, column.unit


def _common_unit(column: Column, first_rows: dict[tuple[str, str], int]) -> str:
    """Return the one unit that the header and the labels name. "3 h" beside "5 min" is refused."""
    unit = column.unit
    meanings = set()
    for (before, after), row in first_rows.items():
        own_unit = "" if before.lower() in _NOT_UNITS_IN_FRONT else unit_of(before or after)
        if after and (before or not own_unit):
            raise column.error(row, "is not a number. Correct it.")
        meanings.add(own_unit or before.casefold())
        if len(meanings) > 1:
            raise column.error(row, "has another label or unit than the rows above. Use one throughout.")
        unit = unit or own_unit
        if own_unit not in ("", unit):
            raise column.error(row, f"is not in {unit}, as the header says. Use one unit throughout.")
    return unit


def _durations(column: Column) -> Numbers:
    """Read cells such as 1:30:00 in the header's unit, or else in hours."""
    seconds = np.empty(len(column.cells))
    has_seconds = False
    for row, cell in enumerate(column.cells):
        match = _DURATION.fullmatch("0:00" if cell == "0" else cell)
        if not match:
            raise column.error(row, "is not a duration like the others. Write it like 1:30:00.")
        seconds[row] = _seconds(match)
        has_seconds |= match["seconds"] is not None
    parts = "hours and minutes"
    if column.unit in ("minutes", "seconds") and not has_seconds:  # Under such a header, 1:30 is a minute and a half.
        parts = "minutes and seconds"
        seconds /= 60
    unit = column.unit if column.unit in _SECONDS_IN else "hours"
    return Numbers(seconds / _SECONDS_IN[unit], unit, (Remark(f"{column.label} holds {parts}."),))


def _seconds(duration: re.Match[str]) -> float:
    days, sign, hours, minutes, seconds = duration.groups("0")
    clock = 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", "."))
    if sign in "-−":
        clock = -clock
    return _SECONDS_IN["days"] * int(days) + clock
