"""Questions about a whole table, or about the course of a column's values, which the rules ask."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from srgm.data.series import Array
from srgm.errors import DataError
from srgm.reading.building.order import in_time_order, misprints
from srgm.reading.building.records import Records
from srgm.reading.cells.dates import moments
from srgm.reading.cells.numbers import rough_numbers
from srgm.reading.profile import Content, Profile, with_content, with_header, with_meaning, with_word
from srgm.reading.reading import SEPARATE_VALUES, Reading
from srgm.reading.vocabulary import (
    CLOSED,
    DETAIL_OF_A_FAILURE,
    FAILURES,
    ONE_FAILURE,
    RUNNING,
    SEVERITY_LEVEL,
    STILL_OPEN,
    Meaning,
    is_named,
    mentions,
)

LONG = 8  # Fewer rows than this can rise and level off by chance.
_BEYOND_CHANCE = 5  # In fewer rows than this, one column can add up another by chance.


def lists_bugs(columns: list[Profile]) -> bool:
    """Say whether a table is plainly a tracker's: it has creation dates, labels, and keys or times of day."""
    dates = with_meaning(columns, Meaning.FOUND)
    if not dates or not with_meaning(columns, Meaning.LABEL):
        return False
    keys = with_meaning(columns, Meaning.LABEL, Meaning.INDEX)
    has_key = bool(with_word(keys, r"key|i?id|\w+ type|type \w+"))
    return has_key or any(column.has_times_of_day for column in dates)


def has_a_row_for_each_failure(columns: list[Profile]) -> bool:
    """Say whether the headers show that each row is one failure, so that a column of unknown numbers is no count."""
    gaps = with_meaning(columns, Meaning.GAP)
    if len(gaps) > len(with_header(gaps, "interval length.*")):  # That header is also used in tables of counts.
        return True
    dates = with_content(with_meaning(columns, Meaning.FOUND, Meaning.PERIOD), Content.DATES)
    if not dates:
        failure_times = with_word(with_meaning(columns, Meaning.CLOCK), f"{FAILURES}|ft")
        return bool(failure_times) or any(column.is_failure_number for column in columns)
    return bool(with_meaning(columns, Meaning.FOUND, Meaning.LABEL)) and not is_evenly_spaced(dates[0])


def describes_dated_bugs(columns: list[Profile]) -> bool:
    """Say whether the rows have a date, and a summary or a key. A status is not enough, since a week may have one."""
    labels = with_meaning(columns, Meaning.LABEL)
    return bool(with_content(columns, Content.DATES)) and len(labels) > len(with_header(labels, "type|status"))


def has_a_row_for_each_period(columns: list[Profile]) -> bool:
    """Say whether a column of weeks or of dates goes up evenly, with other numbers beside it."""
    if len(with_content(columns, Content.NUMBERS, Content.DATES)) < 2:
        return False
    periods = with_meaning(columns, Meaning.PERIOD, Meaning.FOUND)
    return any(map(is_evenly_spaced, periods))


def is_evenly_spaced(time: Profile) -> bool:
    """One row for each week or month is how counts are kept, and hardly how failures come."""
    if time.content is not Content.DATES:
        return len(time.steps) > 1 and np.ptp(time.steps) == 0
    for order in ("dmy", "mdy"):
        try:
            days = moments(time.column, order).values.astype("datetime64[D]")
        except DataError:
            continue
        steps = np.diff(np.sort(days)).astype(float)
        if len(steps) > 1 and steps.max() <= steps.min() * 31 / 28:  # Months differ in length.
            return True
    return False


def may_hold_counts(column: Profile, time: Profile) -> bool:
    """Say whether numbers beside a time could be counts of some sort, although the header does not say so."""
    if column.is_uninformative or time.is_running_total_of(column):
        return False
    if column.meaning is Meaning.INDEX:
        return is_named(column.name, f"{ONE_FAILURE}|no|num|number")
    if column.meaning in (Meaning.TIME, Meaning.LENGTH):
        return time.content is Content.DATES
    if is_named(column.name, DETAIL_OF_A_FAILURE):  # "Severity" describes one failure, but "Severity 1" counts several.
        return _counts_one_severity(column)
    return column.meaning in (Meaning.UNKNOWN, Meaning.CHANGED, Meaning.OTHER)


def is_surely_a_running_total(column: Profile) -> bool:
    """Say whether a column is the running total of another, in more rows than chance could explain."""
    others = [other for other in column.others if not other.steps_by_one]  # 1, 3, 6 adds up the weeks by chance.
    return len(column.numbers) >= _BEYOND_CHANCE and any(map(column.is_running_total_of, others))


def is_confirmed_by_another_column(reading: Reading) -> bool:
    """Say whether another column has the running total of the reading's values, or the values of its total."""
    column = reading.failure_column
    if len(reading.counts) > 1:
        return False
    if reading.kind in SEPARATE_VALUES:
        return any(other.is_running_total_of(column) for other in reading.unused_columns)
    return any(column.is_running_total_of(other) for other in reading.unused_columns)


def severity_columns(columns: list[Profile]) -> list[Profile]:
    """Return the columns that each count the failures of one severity, such as "Major", "P1" or "Severity 2"."""
    return [column for column in columns if _counts_one_severity(column)]


def _counts_one_severity(column: Profile) -> bool:
    if column.content is not Content.NUMBERS or mentions(column.name, f"{CLOSED}|{STILL_OPEN}|{RUNNING}"):
        return False
    numbered = any(map(str.isdigit, column.name)) and mentions(column.name, "severity|priority|[ps]")
    return numbered or mentions(column.name, SEVERITY_LEVEL)


def values_in_time_order(reading: Reading) -> Array:
    """Return the numbers that record the failures, oldest first, and for one series only if the table has several."""
    sample = reading.failure_column.column.table
    records = Records(reading, sample, np.ones(len(sample), bool))
    with suppress(DataError):  # Building reports what is wrong with the times.
        records = in_time_order(records)
    longest = max(records.series(), key=len)
    values = np.sum([rough_numbers(column.cells) for column in records.failure_columns], axis=0)[longest]
    return values[~np.isnan(values)]


def rises(values: Array) -> bool:
    """Say whether values end higher than they start and never fall, except for a misprint now and then."""
    return len(values) > 1 and values[-1] > values[0] and misprints(values) is not None


def levels_off(values: Array) -> bool:
    """Say whether the last third of a long rising column adds less than half as much as its steepest third did."""
    if len(values) < LONG or not rises(values):
        return False
    third = len(values) // 3
    totals = np.append(0, values)
    gains = totals[third:] - totals[:-third]
    return bool(gains[-1] < gains.max() / 2)


def climbs_like_a_total(values: Array) -> bool:
    """Say whether a long column triples by uneven steps, and does not speed up as a worsening project's counts do."""
    steps = np.diff(values, prepend=0)
    if len(values) < LONG or np.ptp(steps[1:]) <= 2 or values[-1] <= 3 * values[0]:
        return False
    half = len(values) // 2
    speeds_up = steps[half:].mean() >= 1.2 * steps[:half].mean()
    return len(values) >= 2 * LONG or not speeds_up
