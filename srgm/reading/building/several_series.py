"""A table may hold several series, such as one for each release. Each then has its own clock."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from srgm.reading.building.records import Records, Remediable
from srgm.reading.cells.numbers import rough_numbers
from srgm.reading.limits import MIN_POINTS
from srgm.reading.messages import listed, option, quoted
from srgm.reading.options import Options
from srgm.reading.profile import first, with_meaning
from srgm.reading.reading import Kind
from srgm.reading.table import Column
from srgm.reading.vocabulary import CATEGORY, SERIES, Meaning, mentions
from srgm.reading.where import Condition

_MOST_SERIES_OFFERED = 12


def shares_clock(records: Records, column: Column) -> bool:
    """Say whether a column sorts the failures of one test, as a severity does, or names tests with their own times."""
    if records.reading.counts:
        return records.reading.kind is Kind.COUNTS and _sorts_counts(records, column)
    return column not in _columns_that_name_series(records)


def require_one_series(records: Records, options: Options, conditions: Sequence[Condition]) -> None:
    """Refuse rows of several series, and offer each. Counts that the user asked to add up are one series."""
    chosen = {condition.columns[0].position for condition in conditions}
    for column in _columns_that_name_series(records):
        choices = column.distinct[:_MOST_SERIES_OFFERED]
        if records.reading.counts and _sorts_counts(records, column):
            if column.position in chosen or options.period:  # To give a period is to ask for sums.
                continue
            choices.append("|".join(column.distinct))
        error = records.table.grid.error(
            f"the table holds {len(column.distinct)} series, by {column.label}: "
            f"{listed(map(quoted, column.distinct), _MOST_SERIES_OFFERED)}. Choose with {option('where')}."
        )
        raise Remediable(error, [{"where": [*options.where, f"{column.handle}={choice}"]} for choice in choices])


def _sorts_counts(records: Records, column: Column) -> bool:
    """Say whether the rows of a table of counts may be added up over the values of this column."""
    dates_repeat = records.reading.is_dated and len(records.time.distinct) < len(records)
    return mentions(column.name, CATEGORY) or (dates_repeat and not mentions(column.name, SERIES))


def _columns_that_name_series(records: Records) -> list[Column]:
    """Return the columns at whose every new value the periods, the failures' numbers or their times start again."""
    reading = records.reading
    if reading.lists_dated_failures:  # All dates are on one calendar.
        return []
    if reading.counts or records.series_columns:
        return records.series_columns
    columns = [column for column in records.sorting_columns() if len(column.distinct) <= len(records) / MIN_POINTS]
    clock = reading.time if reading.kind is Kind.TIMES else first(with_meaning(reading.all_columns, Meaning.CLOCK))
    if clock:
        return [column for column in columns if _restarts(records.column(clock), column)]
    # Gaps show no restart, so only the header can tell.
    return [column for column in columns if mentions(column.name, SERIES)]


def _restarts(clock: Column, column: Column) -> bool:
    """Say whether the times fall, but never within one value of the column."""
    times = pd.Series(rough_numbers(clock.cells))
    return bool((times.diff() < 0).any() and not (times.groupby(column.coded[1]).diff() < 0).any())
