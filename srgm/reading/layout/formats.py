"""The columns of other tools' files, which have no ordinary header: Lyu's Handbook, CASRE and R."""

from __future__ import annotations

import re

from srgm.reading.grid import Row, cells_down, filled, filled_widths
from srgm.reading.vocabulary import PERIOD_UNITS, UNITS

_HANDBOOK_COLUMN = re.compile(r"\W*col(?:umn)? ?(?P<number>\d{1,4}) ?[:=-] ?(?P<name>.{1,200})", re.IGNORECASE)
_CASRE_GAP_COLUMNS = 3  # number, gap, severity
_CASRE_COUNT_COLUMNS = 4  # number, count, length, severity; further columns are also about severity


def handbook_column(row: Row) -> tuple[int, str] | None:
    """Return the column, counted from 0, and the name that a line such as "Column2: Number of Failures" gives it.

    The files of Lyu's Handbook of Software Reliability Engineering name their columns in this way.
    """
    match = _HANDBOOK_COLUMN.match(" ".join(filled(row)))
    if match is None:
        return None
    return int(match["number"]) - 1, match["name"]


def casre_names(first_line: Row, sample: list[Row]) -> list[str]:
    """Return the names of a CASRE file's columns, or none if it is another sort of file.

    CASRE's first line is only the unit of time, such as "Hours". The number of columns then shows what they hold.
    """
    unit = " ".join(filled(first_line))
    narrowest = min(filled_widths(sample))
    if unit.lower() not in UNITS or narrowest < _CASRE_GAP_COLUMNS:
        return []
    width = len(filled(sample[0]))
    is_period = unit.lower() in PERIOD_UNITS
    if width == _CASRE_GAP_COLUMNS and not is_period:  # Under "Weeks", these may as well be counts without a severity.
        return ["Failure number", f"Time between failures ({unit})", "Severity"]
    if not _are_casre_counts(sample):
        return []
    lengths = set(cells_down(sample, 2))
    # Intervals of one length, under "Weeks", are numbered weeks.
    number = unit if is_period and len(lengths) == 1 else "Interval"
    names = [number, "Failures", f"Interval length ({unit})"]
    return names + ["Severity"] * (width - len(names))


def _are_casre_counts(sample: list[Row]) -> bool:
    """Say whether rows have the shape of CASRE's counts. Wide rows must be numbered, or they may be a list of times."""
    width = len(filled(sample[0]))
    if width > _CASRE_COUNT_COLUMNS:
        return cells_down(sample[:3], 0) == ["1", "2", "3"]
    return width == _CASRE_COUNT_COLUMNS


def has_r_row_names(header: Row, sample: list[Row]) -> bool:
    """Say whether each row has one cell more than the header. R writes no name over its column of row names."""
    return bool(sample) and all(len(row) == len(header) + 1 and row[-1] for row in sample)
