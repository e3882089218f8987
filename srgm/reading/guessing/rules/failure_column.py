"""Which column records the failures? And is each row one failure, or an interval with a count?"""

from __future__ import annotations

from srgm.reading.guessing import evidence
from srgm.reading.guessing.ranking import always, rule
from srgm.reading.profile import with_header, with_meaning
from srgm.reading.reading import SEPARATE_VALUES, Kind, Reading
from srgm.reading.vocabulary import FAILURE_COUNTS, FOUND, RUNNING, SEVERAL_FAILURES, TIMES, Meaning, mentions

_LONGER_THAN_ANY_HEADER = 1000
# Any one word before "bugs" is taken to name a type of bug, as in "UI bugs". The words in this list do not.
_NOT_A_TYPE = rf"{RUNNING}|{FOUND}|new|all|actual|observed|confirmed|software|no|num|n|\w+ly"
_ONE_TYPE = rf"(?!(?:{_NOT_A_TYPE}) )\w+ (?:{SEVERAL_FAILURES})"


@rule()
def a_tracker_lists_bugs(reading: Reading) -> bool:
    """A tracker's export has one row per bug, whatever numbers it also holds."""
    return reading.lists_dated_failures and evidence.lists_bugs(reading.all_columns)


@rule()
def a_total_beats_its_parts(reading: Reading) -> bool:
    """A column that adds up others counts all the failures."""
    return reading.has_named_counts and reading.failure_column.is_sum_of_others


@rule()
def severities_are_only_parts(reading: Reading) -> bool:
    """Where failures are counted only by severity, no one column has them all."""
    severities = evidence.severity_columns(reading.all_columns)
    other_counts = set(with_meaning(reading.all_columns, *FAILURE_COUNTS, Meaning.GAP)) - set(severities)
    return len(severities) > 1 and not other_counts and list(reading.counts) == severities


@rule(
    about=lambda reading: bool(with_header(reading.counts[:1], _ONE_TYPE)),
    warning="{column} may be one of several types of failure, but no other column was counted.",
)
def one_named_type_stands_alone(reading: Reading) -> bool:
    """Beside "UI bugs", columns of unknown names may count other failures, but more often they do not."""
    return len(reading.counts) == 1


@rule(about=lambda reading: reading.kind in SEPARATE_VALUES, is_sure=always)
def a_running_total_is_not_added_up_again(reading: Reading) -> bool:
    """A column that is the running total of another holds neither counts nor gaps, whatever its header says."""
    return not evidence.is_surely_a_running_total(reading.failure_column)


@rule()
def a_header_names_counts(reading: Reading) -> bool:
    """A column headed as failures holds the counts. With creation dates and summaries, the rows may also be bugs."""
    if reading.counts:
        return reading.has_named_counts
    return reading.failure_column.meaning is Meaning.FOUND and bool(with_meaning(reading.all_columns, Meaning.LABEL))


def _is_not_headed_otherwise(reading: Reading) -> bool:
    """A later rule sets aside the columns of ids, fixes and the like, and needs no warning for that."""
    column = reading.failure_column
    return column.meaning not in (Meaning.OTHER, Meaning.CHANGED) and not mentions(column.name, "i?id")


@rule(
    about=_is_not_headed_otherwise,
    is_sure=lambda reading: not evidence.has_a_row_for_each_period(reading.all_columns),
    warning="The rows are evenly spaced in time, as in a table of counts. A column that may hold counts was not used.",
)
def the_numbers_of_a_bug_only_describe_it(reading: Reading) -> bool:
    """Where each row has a date and a summary, a column of unknown numbers is neither a count nor a time."""
    is_unknown = reading.failure_column.meaning in (Meaning.UNKNOWN, Meaning.INDEX)
    return not (is_unknown and evidence.describes_dated_bugs(reading.all_columns))


def _is_a_use_of_the_given_time(reading: Reading) -> bool:
    """Say whether the column that the user named gives the times of single failures, or of plausible counts."""
    return reading.time_is_given and (not reading.counts or bool(numbers_beside_a_time_may_be_counts.score(reading)))


@rule(
    about=_is_a_use_of_the_given_time,
    warning="A column beside {time} may hold counts, but each row was read as one failure.",
)
def a_given_time_column_times_the_failures(reading: Reading) -> bool:
    """A user who names a column of uneven times, and no counts, means the times of single failures."""
    return not reading.counts and not evidence.is_evenly_spaced(reading.failure_column)


@rule()
def numbers_beside_a_time_may_be_counts(reading: Reading) -> bool:
    """Beside "week" or a date, a column of any name may be the counts, unless each row is plainly one failure."""
    time = reading.time_of_counts
    if not time or time.meaning not in TIMES:
        return False
    may_be_counts = all(evidence.may_hold_counts(count, time) for count in reading.counts)
    return may_be_counts and not evidence.has_a_row_for_each_failure(reading.all_columns)


def _is_surely_something_else(reading: Reading) -> bool:
    """Counts under "code defects" may well be failures, and a date under "open" may be when a bug was opened."""
    name = reading.failure_column.name
    if reading.counts:
        return not mentions(name, SEVERAL_FAILURES)
    return not (reading.is_dated and mentions(name, "open"))


@rule(is_sure=_is_surely_something_else)
def no_header_is_contradicted(reading: Reading) -> bool:
    """The failures are not in a column that is headed as something else, such as "open bugs" or "id"."""
    column = reading.failure_column
    if not reading.counts:
        return column.meaning in (*TIMES, Meaning.UNKNOWN)
    if column.meaning is Meaning.INDEX:
        return not mentions(column.name, "i?id")
    is_one_severity = bool(evidence.severity_columns([column]))
    return is_one_severity or column.meaning in (*FAILURE_COUNTS, Meaning.CHANGED, Meaning.INDICATOR, Meaning.UNKNOWN)


# If row numbers were read as gaps, they would falsely show growth. Under "T", as failure times, they are only unlikely.
@rule(is_sure=lambda reading: reading.kind is not Kind.TIMES or reading.failure_column.meaning is not Meaning.TIME)
def row_numbers_are_not_failures(reading: Reading) -> bool:
    """A column that goes 1, 2, 3, or that never changes, records no failures unless its header says so."""
    return not reading.failure_column.is_uninformative


@rule(about=lambda reading: not reading.has_named_counts)
def a_header_names_failure_times(reading: Reading) -> int:
    """Failure times and gaps say most, then dates, and then any other measure of time."""
    meaning = reading.failure_column.meaning
    if reading.counts:
        return 0
    if reading.is_dated:
        return 4 if meaning is Meaning.FOUND else 3
    return {Meaning.GAP: 5, Meaning.CLOCK: 5, Meaning.LENGTH: 2, Meaning.TIME: 2, Meaning.PERIOD: 1}.get(meaning, 0)


@rule(about=lambda reading: not reading.has_named_counts, is_sure=always)
def a_table_of_periods_holds_counts(reading: Reading) -> bool:
    """Where each row is a week or a month, the rows are not single failures."""
    return bool(reading.counts) or not evidence.has_a_row_for_each_period(reading.all_columns)


@rule(about=lambda reading: reading.lists_dated_failures)
def the_date_is_filled_in(reading: Reading) -> bool:
    """Of several dates that a bug could count from, the tracker's own is in nearly every row."""
    column = reading.failure_column
    fullest = max(len(other.column.sample) for other in with_meaning(reading.all_columns, column.meaning))
    return len(column.column.sample) >= 0.9 * fullest


@rule(about=lambda reading: reading.failure_column.meaning is Meaning.FOUND)
def the_date_is_called_created(reading: Reading) -> int:
    """Trackers call their own date "created". Dates that users add have longer names."""
    name = reading.failure_column.name
    if mentions(name, "created|creation"):
        return _LONGER_THAN_ANY_HEADER - len(name)
    return -len(name)


@rule()
def counts_are_whole_numbers(reading: Reading) -> bool:
    """A column with fractions, such as "defects per KLOC", does not count failures."""
    return all(count.is_whole for count in reading.counts)


def _is_surely_as_headed(reading: Reading) -> bool:
    """People also write "failure time" over gaps, so that header is sure only if the times rise."""
    column = reading.failure_column
    return column.meaning is Meaning.GAP or evidence.rises(column.numbers)


@rule(
    about=lambda reading: reading.failure_column.meaning in (Meaning.GAP, Meaning.CLOCK),
    is_sure=_is_surely_as_headed,
)
def a_header_names_gaps_or_times(reading: Reading) -> int:
    """A header such as "TBF" or "failure time" says which of the two a column holds."""
    scores = {(Meaning.GAP, Kind.GAPS): 2, (Meaning.CLOCK, Kind.TIMES): 2, (Meaning.CLOCK, Kind.EVENTS): 1}
    return scores.get((reading.failure_column.meaning, reading.kind), 0)


RULES = [
    a_tracker_lists_bugs,
    a_total_beats_its_parts,
    severities_are_only_parts,
    one_named_type_stands_alone,
    a_running_total_is_not_added_up_again,
    a_header_names_counts,
    the_numbers_of_a_bug_only_describe_it,
    a_given_time_column_times_the_failures,
    numbers_beside_a_time_may_be_counts,
    no_header_is_contradicted,
    row_numbers_are_not_failures,
    a_header_names_failure_times,
    a_table_of_periods_holds_counts,
    the_date_is_filled_in,
    the_date_is_called_created,
    counts_are_whole_numbers,
    a_header_names_gaps_or_times,
]
