"""Which column gives the time of a table of counts?"""

from __future__ import annotations

from srgm.reading.guessing import evidence
from srgm.reading.guessing.ranking import always, rule
from srgm.reading.languages import words
from srgm.reading.profile import Content, Profile, with_content, with_meaning
from srgm.reading.reading import Reading, Role
from srgm.reading.vocabulary import FAILURE_COUNTS, TIMES, Meaning

_CALENDAR = (Meaning.PERIOD, Meaning.FOUND)


def _has_counts(reading: Reading) -> bool:
    return bool(reading.counts)


def _has_counts_and_time(reading: Reading) -> bool:
    return bool(reading.time_of_counts)


def _time(reading: Reading) -> Profile:
    assert reading.time is not None
    return reading.time


@rule(about=_has_counts, is_sure=always)
def a_named_time_is_used(reading: Reading) -> bool:
    """If a header names a time, that is the time. A column that is headed as something else is never the time."""
    named_times = with_meaning(reading.failure_column.others, *TIMES)
    if named_times:
        return reading.time in named_times
    return reading.time is None or reading.time.meaning in (Meaning.UNKNOWN, Meaning.INDEX)


@rule(about=_has_counts)
def the_calendar_is_the_usual_time(reading: Reading) -> int:
    """Other tools call the time "T". Otherwise it is the calendar, then a clock, and then the intervals' lengths."""
    time = reading.time
    if time is None:
        return 0
    if reading.column(Role.START) or words(time.name) == "t":
        return 5
    if time.meaning not in _CALENDAR or reading.has_lengths:
        return {Meaning.CLOCK: 3, Meaning.TIME: 2, Meaning.LENGTH: 1, Meaning.GAP: 1}.get(time.meaning, 0)
    is_merely_numbered = not time.column.unit and not reading.is_dated
    if is_merely_numbered and with_meaning(time.others, Meaning.LENGTH, Meaning.GAP):
        return 0  # "Interval 1, 2, 3" says less than the lengths of those intervals.
    return 4


def _time_is_beyond_doubt(reading: Reading) -> bool:
    """Even steps give the same curve as the numbers of the rows, so a wrong choice would do no harm."""
    time = reading.time
    return not time or time.meaning is not Meaning.UNKNOWN or evidence.is_evenly_spaced(time)


@rule(about=_has_counts, is_sure=_time_is_beyond_doubt, warning="{time} was read as the time.")
def an_unknown_time_rises(reading: Reading) -> int:
    """A column of unknown name is the time only if it rises, left of the counts. Otherwise each row is one unit."""
    time = reading.time
    if time is None:
        return 2
    return 3 if time.meaning in TIMES or _may_be_time(time, reading.failure_column) else 1


def _may_be_time(column: Profile, count: Profile) -> bool:
    is_index_of_pandas = count.name and words(column.name) in ("", "unnamed", "index")
    first_counts = min(other.position for other in [count, *with_meaning(count.others, *FAILURE_COUNTS)])
    if column.position > first_counts or is_index_of_pandas or column.is_running_total_of(count):
        return False
    if column.meaning is Meaning.INDEX:
        return column.steps_by_one
    return bool((column.steps > 0).sum() > 0.8 * len(column.steps))


@rule(about=lambda reading: _has_counts_and_time(reading) and _time(reading).meaning in _CALENDAR)
def the_finer_period_is_the_time(reading: Reading) -> int:
    """Of "year" and "month", the month has more distinct values."""
    return len(set(_time(reading).column.sample))


@rule(about=_has_counts)
def dates_say_more_than_week_numbers(reading: Reading) -> bool:
    """Dates beside numbered weeks or months give the same periods. Beside days or sprints they would not."""
    numbered = with_content(with_meaning(reading.all_columns, Meaning.PERIOD), Content.NUMBERS, Content.PERIOD_NAMES)
    return reading.is_dated and all(column.column.unit in ("weeks", "months") for column in numbered)


@rule(about=_has_counts_and_time)
def the_time_is_left_of_its_counts(reading: Reading) -> int:
    """Where each series has its own "Week", that of the counts is the nearest on their left. Else it is the first."""
    time = _time(reading)
    between = reading.all_columns[time.position + 1 : reading.failure_column.position]
    if time.name and any(other.name == time.name for other in between):
        return -len(reading.all_columns)
    return -time.position


RULES = [
    a_named_time_is_used,
    the_calendar_is_the_usual_time,
    an_unknown_time_rises,
    the_finer_period_is_the_time,
    dates_say_more_than_week_numbers,
    the_time_is_left_of_its_counts,
]
