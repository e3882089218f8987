"""The guess for one table: its best readings, and the data if one of them is clearly right."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from srgm.data.series import FailureData
from srgm.errors import DataError
from srgm.reading.building.build import Built, build
from srgm.reading.guessing import rules
from srgm.reading.guessing.candidates import candidates
from srgm.reading.guessing.completion import completed
from srgm.reading.guessing.ranking import Rule, rank
from srgm.reading.guessing.rules.failure_column import no_header_is_contradicted
from srgm.reading.messages import Remark, spelled
from srgm.reading.options import Options
from srgm.reading.profile import Profile, profiles_of, with_header
from srgm.reading.reading import Reading
from srgm.reading.table import Table
from srgm.reading.vocabulary import CATEGORY, NAMES_OF_FAILURES, TIMES
from srgm.reading.where import Condition, conditions_on, rows_meeting

_ROWS_OF_EVIDENCE = 20_000  # The rules look at no more rows than this, which keeps them quick on a large file.


class Unclear(DataError):
    """A table that can be read in several ways, or in none that its headers support."""


def guess_for(table: Table, options: Options) -> Guess:
    """Return the guess for a table. If the table has a flaw, or an option is wrong, its outcome is that error."""
    if table.flaw:
        return Guess(table, options, flaw=table.flaw)
    try:
        conditions = conditions_on(table, options)
        # The rules see the rows that the user chose, as they would if the file had been edited by hand.
        chosen_rows = np.flatnonzero(rows_meeting(conditions, table))[:_ROWS_OF_EVIDENCE]
        columns = profiles_of(table.select(chosen_rows) if len(chosen_rows) else table)
        readings = candidates(table, columns, options)
        ranking = rank(readings, rules.RULES)
        best = [whole for reading in ranking.best for whole in completed(reading, options)]
    except DataError as flaw:
        return Guess(table, options, flaw=flaw)
    return Guess(table, options, conditions, columns, readings, best, ranking.set_aside)


@dataclass(frozen=True)
class Guess:
    """What guessing finds for one table under the user's options."""

    table: Table
    options: Options
    conditions: Sequence[Condition] = ()
    columns: Sequence[Profile] = ()
    candidates: Sequence[Reading] = ()
    best: Sequence[Reading] = ()  # The candidates that the rules leave, each complete.
    set_aside: Mapping[Rule, list[Reading]] = field(default_factory=dict)  # The other candidates, by the rule.
    flaw: DataError | None = None

    @property
    def is_supported(self) -> bool:
        """Whether a header or an option backs the best readings. Values alone are never enough."""
        return bool(self.best) and all(_is_supported(reading, self.options) for reading in self.best)

    @property
    def names_failures(self) -> bool:
        """Whether a header, or the user, names the column of the failures."""
        named_by_user = bool(self.options.count_column or self.options.time_column)
        return self.is_supported and (named_by_user or self.best[0].failure_column.meaning in NAMES_OF_FAILURES)

    @cached_property
    def outcome(self) -> Built | DataError:
        """The series of the one right reading, with the doubts about it, or else the reason for a refusal."""
        if not self.is_supported:
            return self.flaw or Unclear()
        reading = self.best[0] if len(self.best) == 1 else self._only_one_that_works()
        if isinstance(reading, DataError):
            return reading
        chosen = self._tried(reading, self.options)
        if isinstance(chosen, DataError):
            return chosen
        return replace(chosen, remarks=[*self._doubts(chosen), *chosen.remarks])

    def _only_one_that_works(self) -> Reading | DataError:
        """Try each of the best readings. All that work must give the same data."""
        whole_time = replace(self.options, start="", end="")  # That a reading misses the window is no evidence.
        outcomes = [self._tried(reading, whole_time) for reading in self.best]
        working = [outcome for outcome in outcomes if isinstance(outcome, Built)]
        if not all(same_data(working[0].data, other.data) for other in working):
            return Unclear()
        # A bad cell in one column is no reason to take another column, nor too few days to swap day and month.
        choices = {(built.reading.failure_column, built.reading.date_order) for built in working}
        for reading, outcome in zip(self.best, outcomes, strict=True):
            if (reading.failure_column, reading.date_order) not in choices:
                assert isinstance(outcome, DataError)
                return outcome
        return working[0].reading

    def _tried(self, reading: Reading, options: Options) -> Built | DataError:
        try:
            return build(reading, options, self.conditions)
        except DataError as error:
            return error

    def _doubts(self, chosen: Built) -> Iterator[Remark]:
        """Yield a warning for each rule that is not sure, if it set aside a reading that gives other data."""
        reading = chosen.reading
        for rule, set_aside in self.set_aside.items():
            rival = self._rival(set_aside, chosen) if rule.doubts(reading) else None
            if rival:
                time = reading.time or reading.failure_column
                warning = rule.warning.format(column=reading.failure_column.column.label, time=time.column.label)
                yield Remark(f"{warning} If that is wrong, give {_options_for_rival(reading, rival)}.", is_warning=True)

    def _rival(self, readings: list[Reading], chosen: Built) -> Reading | None:
        for reading in rank(readings, rules.RULES).best:
            outcome = self._tried(completed(reading, self.options)[0], self.options)
            if isinstance(outcome, Built) and not same_data(outcome.data, chosen.data):
                return outcome.reading
        return None


def _is_supported(reading: Reading, options: Options) -> bool:
    """Say whether the best reading may be taken without asking, because a header or an option backs it."""
    column = reading.failure_column
    if not reading.time and not options.kind and _is_counted_by_category(reading):
        return False
    user_named_the_column = options.count_column or (options.time_column and not reading.counts)
    if user_named_the_column or (options.kind and not column.others):
        return True
    # If row numbers were read as gaps, they would falsely show growth. Beside a time, they may well be counts.
    if column.steps_by_one and column.meaning not in NAMES_OF_FAILURES and not reading.time_of_counts:
        return False
    if options.kind:  # The user said what the numbers are, so any one column will do unless its header objects.
        return len(reading.counts) < 2 and bool(no_header_is_contradicted.score(reading))
    return reading.has_named_counts if reading.counts else column.meaning in TIMES


def _is_counted_by_category(reading: Reading) -> bool:
    """The rows of "module, defects" are not intervals of time."""
    before_counts = reading.all_columns[: reading.failure_column.position]
    return any(not column.is_constant for column in with_header(before_counts, CATEGORY))


def _options_for_rival(reading: Reading, rival: Reading) -> str:
    """Return the options that turn a reading into its rival."""
    own = reading.options()
    return spelled({name: value for name, value in rival.options().items() if own.get(name) != value})


def same_data(one: FailureData, other: FailureData) -> bool:
    """Say whether two readings give the same series, to within the rounding of a file's numbers."""
    if one.kind != other.kind or not np.array_equal(one.cumulative, other.cumulative) or one.calendar != other.calendar:
        return False
    rounding = 0.01 * one.end / len(one)
    gaps, other_gaps = np.diff([0, *one.times, one.end]), np.diff([0, *other.times, other.end])
    return bool(np.abs(gaps - other_gaps).max() <= rounding)
