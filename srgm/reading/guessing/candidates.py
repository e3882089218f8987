"""List every reading that a table allows. The user's options only make this list shorter."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from srgm.reading.guessing.evidence import is_surely_a_running_total, severity_columns
from srgm.reading.messages import option
from srgm.reading.options import Options
from srgm.reading.profile import Content, Profile, given_columns, with_content, with_meaning, with_word
from srgm.reading.reading import Kind, Reading, Role
from srgm.reading.table import NO_COLUMN, Table
from srgm.reading.vocabulary import (
    INTERVAL_END,
    INTERVAL_START,
    PERIOD,
    TIMES,
    Meaning,
    is_named,
    mentions,
)

# Each pair of columns is a candidate, so only this many of a very wide table are tried, those with known headers first.
_MOST_COLUMNS = 30
_MOST_COLUMNS_ADDED = 12


def candidates(table: Table, columns: list[Profile], options: Options) -> list[Reading]:
    """Return each choice of a kind, a time column and columns of counts that the options allow."""
    usable = with_content(columns, Content.NUMBERS, Content.DATES, Content.PERIOD_NAMES)
    usable.sort(key=lambda column: column.meaning in (Meaning.UNKNOWN, Meaning.OTHER))
    usable = sorted(usable[:_MOST_COLUMNS], key=lambda column: column.position)

    times = _possible_times(table, usable, columns, options)
    given_counts = _given_counts(table, columns, options)

    reading_of = partial(Reading, table, time_is_given=bool(options.time_column))
    readings: list[Reading] = []
    for counts in [given_counts] if given_counts else _sets_of_counts(usable):
        for time in times:
            if time not in counts:
                roles = _time_roles(time, options) | dict.fromkeys(counts, Role.COUNT)
                readings += [reading_of(Kind.COUNTS, roles), reading_of(Kind.CUMULATIVE, roles)]
    # A column that goes 1, 2, 3 numbers the failures, even if the user calls it the counts.
    if all(count.looks_like_a_numbering for count in given_counts):
        for time in filter(None, times):
            readings += [reading_of(kind, {time: Role.TIME}) for kind in _kinds_of_failure_times(time, options)]

    readings = [reading for reading in readings if _is_allowed(reading, options)]
    dated = [reading for reading in readings if reading.is_dated]
    return dated if options.period and dated else readings  # A user who gives a period means the dates.


def _possible_times(
    table: Table, usable: list[Profile], columns: list[Profile], options: Options
) -> list[Profile | None]:
    """None stands for a table without a time column."""
    if options.length_column:
        return [columns[table.named(options.length_column, "length_column").position]]
    if options.time_column.lower() == NO_COLUMN:
        return [None]
    if options.time_column:
        return [columns[table.named(options.time_column, "time_column").position]]
    return [*usable, None]


def _given_counts(table: Table, columns: list[Profile], options: Options) -> tuple[Profile, ...]:
    counts = tuple(given_columns(columns, options.count_column, "count_column"))
    mixes_totals_and_counts = len({count.meaning is Meaning.TOTAL for count in counts}) > 1
    if mixes_totals_and_counts or (len(counts) > 1 and any(count.is_sum_of_others for count in counts)):
        raise table.grid.error(f"a total cannot be added to counts. Give one or the other as {option('count_column')}.")
    return counts


def _sets_of_counts(usable: list[Profile]) -> Iterator[tuple[Profile, ...]]:
    """Yield each column of numbers alone, and the columns that may each count one type of failure."""
    numeric = with_content(usable, Content.NUMBERS)
    parts = list(filter(_may_count_one_type, with_meaning(numeric, Meaning.COUNT, Meaning.UNKNOWN)))
    severities = severity_columns(numeric)
    if len(severities) > 1:
        parts = severities
    if 1 < len(parts) <= _MOST_COLUMNS_ADDED:
        yield tuple(parts)
    for column in numeric:
        yield (column,)


def _may_count_one_type(column: Profile) -> bool:
    is_a_total = column.is_sum_of_others or is_surely_a_running_total(column)
    return bool(column.name) and column.is_whole and not column.is_uninformative and not is_a_total


def _time_roles(time: Profile | None, options: Options) -> dict[Profile, Role]:
    """Return how a column gives the time of counts. One called "end" goes with one called "start"."""
    if time is None:
        return {}
    if time.content is not Content.NUMBERS:
        return {time: Role.TIME}
    if options.length_column or options.kind == Kind.GAPS or _holds_lengths(time, options):
        return {time: Role.LENGTH}
    starts = with_word(with_content(time.others, Content.NUMBERS), INTERVAL_START)
    if starts and mentions(time.name, INTERVAL_END):
        return {time: Role.TIME, starts[0]: Role.START}
    return {time: Role.TIME}


def _holds_lengths(time: Profile, options: Options) -> bool:
    """The ends of intervals rise. Hours that go up and down, or stay the same, are the intervals' lengths."""
    if time.meaning in (Meaning.LENGTH, Meaning.GAP):
        return True
    if options.time_column:
        may_be_lengths = time.meaning not in (Meaning.CLOCK, Meaning.INDEX) and not is_named(time.name, PERIOD)
    else:
        may_be_lengths = time.meaning is Meaning.TIME and bool(time.column.unit or time.is_in_rsrat_format)
    return may_be_lengths and _does_not_rise(time)


def _does_not_rise(time: Profile) -> bool:
    """One slip in a rising column is an error to report. A column that only falls may be newest first."""
    steps = time.steps
    periods_rise = any(set(period.steps) == {1} for period in with_meaning(time.others, Meaning.PERIOD))
    order_is_known = time.is_in_rsrat_format or periods_rise or bool(with_content(time.others, Content.DATES))
    if (steps < 0).all() and not order_is_known:
        return False
    falls_often = (steps < 0).sum() >= max(2, len(steps) / 5)
    mostly_stalls = order_is_known and (steps <= 0).sum() > len(steps) / 2
    return bool(time.is_constant or falls_often or mostly_stalls)


def _kinds_of_failure_times(time: Profile, options: Options) -> list[Kind]:
    """Return the ways in which a column may time one failure in each row."""
    if time.content is Content.DATES:
        return [Kind.EVENTS]
    if time.meaning in TIMES or options.kind or options.time_column:
        return [Kind.GAPS, Kind.TIMES, Kind.EVENTS]
    return [Kind.GAPS, Kind.TIMES]  # Almost any numbers would work as failure times that are out of order.


def _is_allowed(reading: Reading, options: Options) -> bool:
    if options.length_column and not reading.has_lengths:
        return False
    if options.kind == Kind.GAPS and reading.has_lengths:  # This also says that a table of counts has lengths.
        return bool(options.count_column) or reading.failure_column.meaning in (Meaning.COUNT, Meaning.TOTAL)
    if options.kind == Kind.TIMES and reading.is_dated:  # The dates of failures are their times.
        return reading.kind is Kind.EVENTS
    return options.kind in ("", reading.kind)
