"""The order of rows and of values: newest first, falls, and misprints in a column that should only rise."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from srgm.data.series import Array
from srgm.errors import DataError
from srgm.reading.building.records import Records
from srgm.reading.cells.dates import moments
from srgm.reading.cells.numbers import numbers
from srgm.reading.messages import quoted
from srgm.reading.profile import Content, Profile, first, with_meaning
from srgm.reading.reading import Kind
from srgm.reading.table import Column, Mask
from srgm.reading.vocabulary import Meaning

# The number of the last period of a year, after which the numbers start again at 1.
YEAR_LENGTHS = {"weeks": (52, 53), "months": (12,), "quarters": (4,)}
ROWS_PER_MISPRINT = 20  # More misprints than one in this many rows mean that the column is something else.


def in_time_order(records: Records) -> Records:
    """Return the records oldest first. Dated counts are sorted, and other tables are turned over if newest is first."""
    reading = records.reading
    if reading.kind is Kind.EVENTS:
        return records
    rows = np.arange(len(records))
    if reading.is_dated:
        dates = moments(records.time, reading.date_order).values
        ties = -rows if dates[0] > dates[-1] else rows
        return records.select(np.lexsort((ties, dates)))
    guide = _guide(records)
    if guide and _only_falls(records, guide):
        return records.select(rows[::-1])
    return records


def _guide(records: Records) -> Profile | None:
    """Return the column that shows the order: the time, or beside gaps and lengths some date or number."""
    reading = records.reading
    if reading.time and not reading.has_lengths and reading.kind is not Kind.GAPS:
        return reading.time
    columns = reading.unused_columns
    times = with_meaning(columns, Meaning.CLOCK, Meaning.FOUND, Meaning.PERIOD)
    return first(times + with_meaning(columns, Meaning.INDEX))


def _only_falls(records: Records, guide: Profile) -> bool:
    column = records.column(guide)
    try:
        if guide.content is Content.DATES:
            values, unit = moments(column, records.reading.date_order).values.astype(float), ""
        else:
            parsed = numbers(column, records.reading.decimal or ".", labels=True)
            values, unit = parsed.values, parsed.unit
    except DataError:  # The faults of the time column are reported later, and those of another column do no harm.
        return False
    steps = np.diff(values)
    back_into_old_year = (values[:-1] == 1) & np.isin(values[1:], YEAR_LENGTHS.get(unit, ()))
    return bool((steps < 0).any() and ((steps <= 0) | back_into_old_year).all())


def require_no_fall(column: Column, values: Array, remedy: str) -> None:
    falls = np.diff(values) < 0
    if falls.any():
        row = int(np.argmax(falls)) + 1
        raise column.error(row, f"is less than the {quoted(column.cells[row - 1])} before it. {remedy}")


def misprints(values: Array) -> Mask | None:
    """Return the fewest values without which the rest never fall, or None if they are too many to be misprints.

    The last value is never among them: it decides the total, and nothing after it could show it to be wrong.
    """
    most = len(values) / ROWS_PER_MISPRINT
    falls = np.diff(values) < 0
    if not falls.any():
        return np.zeros(len(values), bool)
    if falls.sum() > most or falls[-1]:
        return None
    wrong = ~_longest_rise(values)
    return None if wrong.sum() > most or wrong[-1] else wrong


def _longest_rise(values: Array) -> Mask:
    """Return the longest subsequence that never falls, by patience sorting."""
    top_values: list[float] = []  # the top of each pile
    top_rows: list[int] = []
    previous_row: list[int] = []
    for row, value in enumerate(values.tolist()):
        pile = bisect_right(top_values, value)
        top_values[pile : pile + 1] = [value]
        top_rows[pile : pile + 1] = [row]
        previous_row.append(top_rows[pile - 1] if pile else -1)

    in_subsequence = np.zeros(len(values), bool)
    row = top_rows[-1]
    while row >= 0:
        in_subsequence[row] = True
        row = previous_row[row]
    return in_subsequence
