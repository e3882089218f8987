"""Are the numbers each row's own, as counts and gaps are? Or are they sums, as running totals and failure times are?"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from srgm.reading.guessing import evidence
from srgm.reading.guessing.evidence import values_in_time_order
from srgm.reading.guessing.ranking import rule
from srgm.reading.languages import words
from srgm.reading.profile import with_meaning
from srgm.reading.reading import SEPARATE_VALUES, Kind, Reading
from srgm.reading.vocabulary import EACH_PERIOD, Meaning, is_named, mentions


@rule()
def a_column_has_its_running_total_beside_it(reading: Reading) -> bool:
    """A column and its running total show which is which, and confirm each other."""
    return evidence.is_confirmed_by_another_column(reading)


@rule(
    about=evidence.is_confirmed_by_another_column,
    warning="The running total beside {column} does not agree with it, and was not used.",
)
def values_beat_their_running_total(reading: Reading) -> bool:
    """A running total may include failures or time from before the table. The values that it adds up do not."""
    return reading.kind in SEPARATE_VALUES


def _is_headed_as_a_total(reading: Reading) -> bool:
    """Beside columns of unknown names, a rising "total" may be their sum. Only its values can then tell."""
    column = reading.failure_column
    may_be_their_sum = words(column.name) == "total" and with_meaning(column.others, Meaning.UNKNOWN)
    if may_be_their_sum and evidence.rises(values_in_time_order(reading)):
        return False
    return column.meaning is Meaning.TOTAL


def _is_surely_a_total(reading: Reading) -> bool:
    """The word "total" alone may also mean the total of one interval."""
    return not is_named(reading.failure_column.name, "total.*") or _counts_level_off(reading)


@rule(about=_is_headed_as_a_total, is_sure=_is_surely_a_total, warning="{column} was read as a running total.")
def a_header_names_a_total(reading: Reading) -> bool:
    """A header such as "cumulative failures" names a running total."""
    return reading.kind is Kind.CUMULATIVE


# Under a header that names a total or a clock, a fall is an error to report.
@rule(about=lambda reading: reading.failure_column.meaning not in (Meaning.TOTAL, Meaning.CLOCK))
def a_total_does_not_fall(reading: Reading) -> bool:
    """Running totals and failure times only rise."""
    return reading.kind not in (Kind.CUMULATIVE, Kind.TIMES) or evidence.rises(values_in_time_order(reading))


def _counts_level_off(reading: Reading) -> bool:
    return bool(reading.counts) and evidence.levels_off(values_in_time_order(reading))


@rule(about=_counts_level_off, warning="{column} never falls and levels off, so it was read as a running total.")
def a_total_levels_off(reading: Reading) -> bool:
    """Counts that never fell and then levelled off would be very strange. Running totals nearly always do so."""
    return reading.kind is Kind.CUMULATIVE


def _may_be_rising_counts(reading: Reading) -> bool:
    """A header such as "new bugs" is believed, except of a column that is far too long to rise by chance."""
    column = reading.failure_column
    if column.meaning is not Meaning.COUNT:
        return False
    values = values_in_time_order(reading)
    is_believed = mentions(column.name, f"fc|{EACH_PERIOD}") and len(values) < 2 * evidence.LONG
    return is_believed or not evidence.climbs_like_a_total(values)


@rule(
    about=_may_be_rising_counts,
    warning="The numbers in {column} never fall, as in a running total. They were read as counts.",
)
def a_few_rising_counts_are_counts(reading: Reading) -> bool:
    """Counts can rise for a while, or in a project that is getting worse."""
    return reading.kind is Kind.COUNTS


def _is_vague_time(reading: Reading) -> bool:
    """Say whether each row is a failure, under a header such as "time", in enough rows to judge by the values."""
    time = reading.failure_column
    return not reading.counts and time.meaning in (Meaning.TIME, Meaning.PERIOD) and len(time.numbers) > 5


def _time_rises_unevenly(reading: Reading) -> bool:
    if not _is_vague_time(reading):
        return False
    values = values_in_time_order(replace(reading, kind=Kind.TIMES))  # Only as times can they be newest first.
    return evidence.rises(values) and len(set(np.diff(values))) > 1


@rule(
    about=_time_rises_unevenly,
    is_sure=lambda reading: len(reading.table) >= evidence.LONG,
    warning="{column} only rises, so it was read as failure times.",
)
def a_rising_time_is_a_clock(reading: Reading) -> bool:
    """Six or more gaps are hardly ever in rising order."""
    return reading.kind is Kind.TIMES


def _time_of_each_failure_goes_up_and_down(reading: Reading) -> bool:
    time = reading.failure_column
    is_per_failure = mentions(time.name, "ttf|to failure") or any(other.is_failure_number for other in time.others)
    return is_per_failure and _is_vague_time(reading) and 0.2 < (time.steps < 0).mean() < 0.8


@rule(
    about=_time_of_each_failure_goes_up_and_down,
    warning="{column} goes up and down, so it was read as times between failures.",
)
def numbered_failures_have_gaps(reading: Reading) -> bool:
    """Times that go up and down, beside the failures' numbers or headed "time to failure", are gaps."""
    return reading.kind is Kind.GAPS


RULES = [
    a_column_has_its_running_total_beside_it,
    values_beat_their_running_total,
    a_header_names_a_total,
    a_total_does_not_fall,
    a_total_levels_off,
    a_few_rising_counts_are_counts,
    a_rising_time_is_a_clock,
    numbered_failures_have_gaps,
]
