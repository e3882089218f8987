"""Add the parts of a reading that follow from its main columns: effort, closed bugs, and the notation."""

from __future__ import annotations

from dataclasses import replace

from srgm.reading.guessing.evidence import severity_columns
from srgm.reading.guessing.notation import date_orders, decimal_marks
from srgm.reading.options import Options
from srgm.reading.profile import Content, Profile, given_columns, with_content, with_header, with_meaning
from srgm.reading.reading import Reading, Role
from srgm.reading.table import NO_COLUMN
from srgm.reading.vocabulary import (
    CLOSED_COUNT,
    CLOSING_DATE,
    EFFORT,
    Meaning,
    mentions,
)

_NOT_A_MEASURE = (Meaning.COUNT, Meaning.TOTAL, Meaning.INDEX, Meaning.CHANGED, Meaning.OTHER)


def completed(reading: Reading, options: Options) -> list[Reading]:
    """Add the parts of a reading that follow from its main columns.

    There are several results if the dates or the numbers can be read in several ways.
    """
    reading = replace(reading, roles={**reading.roles, **_indicator(reading), **_effort(reading, options)})
    reading = replace(reading, roles={**reading.roles, **_closings(reading, options)})
    orders = date_orders(reading, options)
    marks = decimal_marks(reading, options)
    return [replace(reading, date_order=order, decimal=mark) for order in orders for mark in marks]


def _indicator(reading: Reading) -> dict[Profile, Role]:
    """An indicator says which failure times are real. In Rsrat's counts it adds a failure at an interval's end."""
    for column in with_meaning(reading.unused_columns, Meaning.INDICATOR):
        applies = (reading.has_lengths and column.is_in_rsrat_format) if reading.counts else not reading.is_dated
        if applies:
            return {column: Role.INDICATOR}
    return {}


def _effort(reading: Reading, options: Options) -> dict[Profile, Role]:
    """The effort is the first column that measures testing, unless the time already does."""
    if not reading.counts:
        return {}
    unused = reading.unused_columns
    if options.effort_column:
        column = reading.all_columns[reading.table.named(options.effort_column, "effort_column").position]
        return {column: Role.EFFORT} if column in unused else {}
    if reading.time and mentions(reading.time.name, EFFORT):
        return {}
    measures = filter(_measures_testing, with_content(unused, Content.NUMBERS))
    varying_first = sorted(measures, key=lambda column: column.is_constant)
    return dict.fromkeys(varying_first[:1], Role.EFFORT)


def _measures_testing(column: Profile) -> bool:
    if column.meaning in _NOT_A_MEASURE:
        return False
    in_csfrat_format = bool(with_header(column.others, "fc"))
    return mentions(column.name, EFFORT) or (in_csfrat_format and column.name == "E")  # E is the execution time.


def _closings(reading: Reading, options: Options) -> dict[Profile, Role]:
    """Dated bugs may have closing dates, and counts may have corrected faults."""
    if options.closed_column.lower() == NO_COLUMN or not (reading.counts or reading.is_dated):
        return {}
    unused = reading.unused_columns
    if options.closed_column:
        given = given_columns(reading.all_columns, [options.closed_column], "closed_column")
        return {column: Role.CLOSED for column in given if column in unused}
    return dict.fromkeys(_corrected_faults(reading) if reading.counts else _closing_dates(unused), Role.CLOSED)


def _closing_dates(columns: list[Profile]) -> list[Profile]:
    """Of several, the fullest is taken. The column is empty while no bug is closed."""
    dates = with_content(columns, Content.DATES, Content.EMPTY)
    return sorted(with_header(dates, CLOSING_DATE), key=lambda column: -len(column.column.sample))[:1]


def _corrected_faults(reading: Reading) -> list[Profile]:
    """A column of fixes is taken only if it is the only one, and if it must be about the failures that are counted."""
    numeric = with_content(reading.unused_columns, Content.NUMBERS)
    fixes = with_header(numeric, CLOSED_COUNT)
    fixes = [column for column in fixes if not any(map(column.is_running_total_of, fixes))]
    counts_only_some = bool(severity_columns(numeric)) and not reading.failure_column.is_sum_of_others
    return fixes if len(fixes) == 1 and not counts_only_some else []
