"""Guess what separates the cells of a text table."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice, pairwise

from srgm.reading import limits
from srgm.reading.appearance import is_value
from srgm.reading.grid import Row, has_value
from srgm.reading.sources.splitting import ONE_COLUMN, SPACED_NUMBERS, SPACES, split
from srgm.reading.vocabulary import is_known

_DECLARATION = re.compile(r'"?sep=([,;|\t])')  # Excel's own way to state the separator, on the first line.
# Commas and spaces also occur inside numbers and dates. These three do not, so they win even with a lower score.
_UNAMBIGUOUS = ("\t", ";", "|")
_ENOUGH_OF_THE_BEST = 0.6
_MOST = 0.8
_HEADER_ROWS = 20  # A header is looked for this far down,
_HEADER_LETTERS = 100_000  # and no further than this.
_LONGEST_CELL = 200  # Letters. More of a cell tells nothing more about it.

_SEVERAL_NUMBERS = re.compile(r"(?:(?i:week|day|month|sprint) )?[\d.,]+\s+\d[\d.,\s]*")
# What a cell looks like if a row was split at the wrong separator.
_WRONGLY_SPLIT = {
    ",": re.compile(r"\d+ +\d\d?"),  # "1 37,5" leaves "1 37".
    SPACES: re.compile(r".*(?:,\D|\D,|,$).*"),  # "1,Crash 5" leaves "1,Crash".
}


def find_separator(text: str, decimal_comma: bool) -> str:
    """Return the separator of a text, from its start. It may be `SPACES` or `ONE_COLUMN`."""
    declared = _DECLARATION.match(text)
    if declared:
        return declared[1]
    sample = "\n".join(text.split("\n")[: limits.SAMPLE_ROWS])
    separator = _separator_of_header(text)
    if separator is None:
        return _best_scoring(sample, decimal_comma)
    if separator == "\t" and _mixes_tabs_and_spaces(_rows(sample, "\t")):
        return SPACES
    return separator


def _rows(sample: str, separator: str) -> list[Row]:
    """Return the rows of the sample, without blank ones and rules such as "|---|---|"."""
    rows, _ = split(sample.encode(), separator)
    return [row for row in rows if re.search(r"\w", "".join(row))]


def _data_rows(rows: list[Row]) -> list[Row]:
    """Return the rows that have several cells, and a number or a date among them."""
    return [row for row in rows if len(row) > 1 and has_value(row)]


def _separator_of_header(text: str) -> str | None:
    """Return the separator of the first clear header. That settles it, whatever is pasted into a bug's description."""
    lines = {}
    for separator in (*_UNAMBIGUOUS, ","):
        line = _line_of_header(text, separator)
        if line:
            lines[separator] = line
    return min(lines, key=lines.__getitem__, default=None)


def _line_of_header(text: str, separator: str) -> int | None:
    """Return the first line that has two or more known names, and data of the same width under it."""
    reader = csv.reader(io.StringIO(text[:_HEADER_LETTERS]), delimiter=separator)
    rows = ((reader.line_num, row) for row in reader if len(row) > 1)
    for (line, upper), (_, lower) in pairwise(islice(rows, _HEADER_ROWS)):
        if _count_known_names(upper) >= 2 and len(upper) == len(lower) and has_value(lower):
            return line
    return None


def _count_known_names(row: Row) -> int:
    if has_value(row):
        return 0
    return sum(map(is_known, row[: limits.MAX_COLUMNS]))


def _best_scoring(sample: str, decimal_comma: bool) -> str:
    """Return the separator that gives the most rows of one width. In a tie, the earlier one wins."""
    ambiguous = (SPACES, ONE_COLUMN, ",") if decimal_comma else (",", SPACES, ONE_COLUMN)
    scores = {separator: _score(sample, separator) for separator in (*_UNAMBIGUOUS, *ambiguous)}
    best = max(scores, key=scores.__getitem__)
    best_unambiguous = max(_UNAMBIGUOUS, key=scores.__getitem__)
    if scores[best_unambiguous] > _ENOUGH_OF_THE_BEST * scores[best]:
        return best_unambiguous
    return best


def _score(sample: str, separator: str) -> int:
    """Count the rows of data that have the usual width, and their header if they have one."""
    rows = _rows(sample, separator)
    data = _cleanly_split(rows, separator)
    if not data:
        return 0
    width, count = Counter(map(len, data)).most_common(1)[0]
    has_header = any(_count_known_names(row) for row in rows if len(row) == width)
    return count + 1 if has_header else count


def _cleanly_split(rows: list[Row], separator: str) -> list[Row]:
    """Return the rows of data that show no sign of another separator."""
    if separator == ONE_COLUMN:
        return _single_values(rows)
    if separator == "\t" and _mixes_tabs_and_spaces(rows):
        return []
    data = _data_rows(rows)
    if separator in _WRONGLY_SPLIT:
        remnant = _WRONGLY_SPLIT[separator]
        return [row for row in data if not any(remnant.fullmatch(cell.strip()[:_LONGEST_CELL]) for cell in row)]
    return data


def _single_values(rows: list[Row]) -> list[Row]:
    """Return the lines that look like one value, unless they are several, as "1 9" is, or "1,9" is under "a,b"."""
    data = list(filter(has_value, rows))
    if not data:
        return []
    several = [row for row in data if _SEVERAL_NUMBERS.fullmatch(row[0])]
    if len(several) > _MOST * len(data):
        return []
    above = rows[: rows.index(data[0])]
    if above and "," in above[-1][0]:
        return []
    return data


def _mixes_tabs_and_spaces(rows: list[Row]) -> bool:
    """Say whether a table that was split at tabs was typed by hand, with spaces in place of some of the tabs."""
    data = _data_rows(rows)
    if not data or not all(map(_is_mostly_numbers, data)):
        return False
    width = max(map(len, data))
    unsplit = [row for row in rows if any(map(SPACED_NUMBERS.fullmatch, row))]
    if len(unsplit) > (1 - _MOST) * len(data) or any(len(row) < width for row in unsplit):
        return True
    return any(_is_spaced_header(row, width) for row in rows[: rows.index(data[0])])


def _is_mostly_numbers(row: Row) -> bool:
    """Say whether a row could be split at its spaces too. One with a bug's summary in it could not."""
    words = " ".join(row).split()
    return sum(map(is_value, words)) >= len(words) / 2


def _is_spaced_header(row: Row, width: int) -> bool:
    """Say whether a row is one cell that names each of the columns, such as "week failures"."""
    names = row[0].split()
    return len(row) == 1 and len(names) == width and all(map(is_known, names))
