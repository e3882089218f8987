"""What the header and the first cells of a column show about it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import cached_property
from itertools import combinations

import numpy as np

from srgm.data.series import Array
from srgm.reading.appearance import FLAGS
from srgm.reading.cells.dates import holds_dates
from srgm.reading.cells.numbers import rough_numbers
from srgm.reading.languages import words
from srgm.reading.months import months_of
from srgm.reading.table import Column, Table
from srgm.reading.vocabulary import (
    FAILURE_COUNTS,
    FAILURES,
    NAMES_OF_FAILURES,
    ONE_FAILURE,
    RUNNING,
    Meaning,
    has,
    is_named,
    meaning_of,
    mentions,
    unit_of,
)

_STARTS_WITH_NUMBER = re.compile(r"[-+−(]?[.,]?\d")
_NOT_FOR_NUMBERS = frozenset([Meaning.FOUND, Meaning.INDICATOR])
_VAGUE_TIMES = (Meaning.TIME, Meaning.PERIOD)
_MOST_PARTS = 8  # The sums of every subset of the columns are tried, so their number must be small.


class Content(Enum):
    """What most cells of a column are."""

    EMPTY = auto()
    NUMBERS = auto()
    DATES = auto()
    PERIOD_NAMES = auto()  # such as "Sprint 4" or "Mar"
    TEXT = auto()


def profiles_of(table: Table) -> list[Profile]:
    """Return a profile of each column of the table."""
    profiles: list[Profile] = []
    # Each profile keeps this same list, and so can look at the other columns once the list is full.
    profiles.extend(Profile(column, profiles) for column in table.columns)
    return profiles


def with_meaning(profiles: Sequence[Profile], *meanings: Meaning) -> list[Profile]:
    """Return the columns that have any of these meanings."""
    return [profile for profile in profiles if profile.meaning in meanings]


def with_content(profiles: Sequence[Profile], *contents: Content) -> list[Profile]:
    """Return the columns whose cells are of any of these sorts."""
    return [profile for profile in profiles if profile.content in contents]


def with_word(profiles: Sequence[Profile], word_list: str) -> list[Profile]:
    """Return the columns whose header has a word from a list."""
    return with_header(profiles, has(word_list))


def with_header(profiles: Sequence[Profile], pattern: str) -> list[Profile]:
    """Return the columns whose whole header fits a pattern of words."""
    return [profile for profile in profiles if is_named(profile.name, pattern)]


def given_columns(profiles: Sequence[Profile], texts: Sequence[str], option_name: str) -> list[Profile]:
    """Return the columns that an option names, from left to right. One text may name several, as "a+b" does."""
    positions = set()
    for text in texts:
        table = profiles[0].column.table
        for name in [text] if table.called(text) else re.split("[+,;]", text):
            positions.add(table.named(name.strip(), option_name).position)
    return [profiles[position] for position in sorted(positions)]


def first(profiles: Sequence[Profile]) -> Profile | None:
    """Return the first of some columns, if there is any."""
    return next(iter(profiles), None)


class Profile:
    """The evidence on one column. Each fact is worked out when it is first asked for."""

    def __init__(self, column: Column, all_columns: list[Profile]):
        self.column = column
        self.all_columns = all_columns
        self.name = column.name
        self.position = column.position

    @property
    def others(self) -> list[Profile]:
        return self.all_columns[: self.position] + self.all_columns[self.position + 1 :]

    @property
    def whole_column(self) -> Column:
        """The column with all the rows of the file, whatever rows the user chose."""
        return self.column.table.whole.columns[self.position]

    @cached_property
    def headers_beside(self) -> set[Meaning]:
        """What the other headers say, whatever their cells hold."""
        return {meaning_of(other.name) for other in self.others}

    @cached_property
    def content(self) -> Content:
        sample = self.column.sample
        if not sample:
            return Content.EMPTY
        if meaning_of(self.name) is Meaning.LABEL:  # A bug's summary may well start with a number or a date.
            return Content.TEXT
        if holds_dates(self.column):
            return Content.DATES
        if _most(sample, _STARTS_WITH_NUMBER.match):
            return Content.NUMBERS
        if meaning_of(self.name) in (Meaning.PERIOD, Meaning.TIME) or _most(sample, _names_a_period):
            return Content.PERIOD_NAMES
        return Content.TEXT

    @cached_property
    def meaning(self) -> Meaning:
        """The header's meaning, as far as the cells bear it out."""
        stated = meaning_of(self.name)
        if stated is Meaning.INDICATOR and self._is_indicator():
            return Meaning.INDICATOR
        if self.content is Content.NUMBERS:
            return self._meaning_of_numbers(meaning_of(self.name, _NOT_FOR_NUMBERS))
        if self.content is Content.TEXT:
            return Meaning.LABEL if stated in (Meaning.LABEL, Meaning.INDEX, Meaning.INDICATOR) else Meaning.OTHER
        if self.content is Content.EMPTY:
            return Meaning.OTHER
        return stated if stated in (Meaning.FOUND, Meaning.CHANGED, Meaning.OTHER) else Meaning.PERIOD

    def _meaning_of_numbers(self, stated: Meaning) -> Meaning:
        if stated in FAILURE_COUNTS and self._is_empty_count_of_rsrat():
            return Meaning.OTHER
        if stated in FAILURE_COUNTS and self._is_a_numbering_of_failures():
            return Meaning.INDEX
        if is_named(self.name, ONE_FAILURE):
            return self._meaning_of_a_singular()
        if stated is Meaning.TIME and self._is_gaps_by_format():
            return Meaning.GAP
        if stated is Meaning.TOTAL and self._is_total_of_one_interval():
            return Meaning.COUNT
        if self.is_total_of_fractions:
            return Meaning.CLOCK
        return stated

    @property
    def is_total_of_fractions(self) -> bool:
        """Whether the header says only that the column is a running total. With fractions, it is a clock."""
        return meaning_of(self.name) is Meaning.UNKNOWN and mentions(self.name, RUNNING) and not self.is_whole

    def _is_empty_count_of_rsrat(self) -> bool:
        """Rsrat's failure times have an indicator, and a column of counts that are all 0."""
        return Meaning.INDICATOR in self.headers_beside and not rough_numbers(self.whole_column.distinct).any()

    def _is_a_numbering_of_failures(self) -> bool:
        """Say whether "Failures" goes 1, 2, 3 because each row is one failure, whose time is in another column."""
        if not self.looks_like_a_numbering:
            return False
        if self.headers_beside & {Meaning.GAP, Meaning.CLOCK}:
            return True
        if any(other.is_total_of_fractions for other in self.others):
            return True
        # "n" is also the usual name of an index, so beside it a column of any name may be the time.
        meanings = (*_VAGUE_TIMES, Meaning.UNKNOWN) if words(self.name) == "n" else _VAGUE_TIMES
        times = [other for other in with_content(self.others, Content.NUMBERS) if meaning_of(other.name) in meanings]
        if is_named(self.name, "cfc"):  # SFRAT takes its CFC for a running total, which needs times that rise.
            return any((time.steps <= 0).any() for time in times)
        # Failures come at uneven times, but the rows of a running total are evenly spaced.
        return any(len(set(time.steps)) > 2 for time in times)

    def _meaning_of_a_singular(self) -> Meaning:
        """Tell "Bug" beside "Opened", which is its number, from "fault" beside "day", which is a count."""
        all_differ = len(set(self.column.sample)) == len(self.column.sample)
        if all_differ and self.headers_beside & {Meaning.GAP, Meaning.FOUND, Meaning.LABEL}:
            return Meaning.INDEX
        # Counts go up and down, but the numbers of failures only rise.
        only_rises = (self.steps > 0).all()
        if only_rises and Meaning.CLOCK in self.headers_beside:
            return Meaning.INDEX
        if self.numbers[0] == 1 and (self.looks_like_a_numbering or (only_rises and self.position == 0)):
            return Meaning.INDEX
        if any(other.has_times_of_day for other in self.others):
            return Meaning.UNKNOWN  # The rows are single events, so "Error" may be a code.
        return Meaning.COUNT

    def _is_gaps_by_format(self) -> bool:
        """Rsrat calls the gaps "time". Lyu's Handbook calls them "Time-To-Failure", and says so above the table."""
        if self.is_in_rsrat_format and Meaning.INDICATOR in self.headers_beside:
            return True
        return bool(re.search(r"(?i)between\W+failures", self.column.table.prose)) and mentions(self.name, "failure")

    def _is_total_of_one_interval(self) -> bool:
        """A "total" that often falls, or that adds up counts beside it, is not a running total."""
        falls = (self.steps < 0).sum()
        if self.is_sum_of_others:
            return falls > 0 or Meaning.COUNT in self.headers_beside
        return is_named(self.name, "total.*") and falls > max(1, len(self.numbers) / 5)

    def _is_indicator(self) -> bool:
        """A "type" or "status" of 0 and 1 can be anything, unless only the last row is 0 or the file is Rsrat's."""
        flags = [FLAGS.get(cell.lower()) for cell in self.column.sample]
        if not flags or None in flags:
            return False
        return self.is_in_rsrat_format or not is_named(self.name, "type|status") or all(flags[:-1])

    @property
    def is_in_rsrat_format(self) -> bool:
        return bool(with_header(self.all_columns, "time") and with_header(self.all_columns, "fault"))

    @cached_property
    def numbers(self) -> Array:
        """The first cells as numbers, with NaN for those that are none."""
        return rough_numbers(self.column.sample)

    @cached_property
    def steps(self) -> Array:
        return np.diff(self.numbers)

    @cached_property
    def is_whole(self) -> bool:
        return not (self.numbers % 1 > 0).any()

    @cached_property
    def is_constant(self) -> bool:
        return len(set(self.column.sample)) == 1

    @cached_property
    def steps_by_one(self) -> bool:
        """Whether the column goes up by 1 in every row, or down."""
        return len(self.steps) > 1 and set(self.steps) in ({1}, {-1})

    @property
    def is_uninformative(self) -> bool:
        """Whether the column goes 1, 2, 3 or never changes, under a header that does not name failures."""
        is_one_number = self.is_constant and self.content is Content.NUMBERS
        return self.meaning not in NAMES_OF_FAILURES and (self.steps_by_one or is_one_number)

    @property
    def is_failure_number(self) -> bool:
        """Whether the column numbers failures, as "FN" does, and not merely rows."""
        return self.meaning is Meaning.INDEX and mentions(self.name, f"{FAILURES}|{RUNNING}|fn|cfc|count|n")

    @cached_property
    def looks_like_a_numbering(self) -> bool:
        """Whether the column goes 1, 2, 3, except for a misprint or a new start now and then."""
        if not len(self.steps) or self.numbers[0] not in (0, 1):
            return False
        restarts = (self.numbers[1:] == 1) & (self.steps < -1)
        return bool(((self.steps == 1) | restarts).mean() >= 0.95)

    @cached_property
    def has_times_of_day(self) -> bool:
        clock_times = re.findall(r"\d:\d\d", " ".join(self.column.sample[:40]))
        return len(set(clock_times)) > 1

    @cached_property
    def is_sum_of_others(self) -> bool:
        """Whether the column is called a total, and is in each row the sum of two or more other columns."""
        if not mentions(self.name, "total|all|sum"):
            return False
        numeric = with_content(self.others, Content.NUMBERS)[:_MOST_PARTS]
        parts = [other.numbers for other in numeric if len(other.numbers) == len(self.numbers)]
        subsets = (subset for size in range(2, len(parts) + 1) for subset in combinations(parts, size))
        return any(np.array_equal(np.sum(subset, axis=0), self.numbers) for subset in subsets)

    def is_running_total_of(self, other: Profile) -> bool:
        """Say whether this column rises by the other's values, to within rounding, in either order of the rows."""
        rows = min(len(self.numbers), len(other.numbers))
        # Fixes follow failures closely, so a total of the one may well rise by the values of the other.
        mixes_fixes_and_failures = (self.meaning is Meaning.CHANGED) != (other.meaning is Meaning.CHANGED)
        if rows < 3 or other.is_constant or mixes_fixes_and_failures:
            return False
        steps = self.steps[: rows - 1]
        values = other.numbers[:rows]
        rounding = 0.0 if other.is_whole and self.is_whole else 0.01 * abs(values.mean())
        oldest_first = np.abs(steps - values[1:]) <= rounding
        newest_first = np.abs(steps + values[:-1]) <= rounding
        return bool(oldest_first.all() or newest_first.all())


def _most(cells: list[str], test: Callable[[str], object]) -> bool:
    return sum(bool(test(cell)) for cell in cells) >= len(cells) / 2


def _names_a_period(cell: str) -> bool:
    """Say whether a cell is like "Sprint 4" or "Mar". A letter alone is a code."""
    if " " in words(cell):
        return False
    if re.search(r"\d", cell):
        return bool(unit_of(cell))
    return bool(months_of([cell], foreign=False))
