"""The failures, covariates and effort of each row of a table of counts, and their sums over intervals."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from srgm.data.backlog import Backlog
from srgm.data.series import Array, FailureCounts
from srgm.errors import DataError
from srgm.reading.appearance import FLAGS, is_entry
from srgm.reading.building.order import misprints, require_no_fall
from srgm.reading.building.records import Records, unless_left_out
from srgm.reading.grid import cell_at
from srgm.reading.languages import words
from srgm.reading.messages import Remarks
from srgm.reading.options import Options
from srgm.reading.profile import with_meaning
from srgm.reading.reading import Kind, Role
from srgm.reading.table import Column, Mask
from srgm.reading.vocabulary import EACH_PERIOD, RUNNING, Meaning, mentions

_LARGEST_COUNT = 1e12  # Sums of larger counts would no longer be exact.


@dataclass(frozen=True)
class Amounts:
    """What each row adds to its interval."""

    failures: Array
    covariates: dict[str, Array] = field(default_factory=dict)
    effort: pd.Series | None = None
    closed: Array | None = None
    # The rows whose running total was left out. They close no interval.
    misprinted: list[int] = field(default_factory=list)

    def added_up(self, row_ends: Array, ends: Array) -> FailureCounts:
        """Return the sums over the intervals that close at `ends`. `row_ends` is when each row ends."""
        is_kept = ends > 0
        is_kept[:-1] &= ~np.isin(ends[:-1], row_ends[self.misprinted])
        ends = ends[is_kept]
        intervals = np.searchsorted(ends, row_ends)

        def added(values: Array | pd.Series) -> Array:
            return np.bincount(intervals, values, len(ends)).astype(float)

        covariates = {name: added(values) for name, values in self.covariates.items()}
        effort = None if self.effort is None else pd.Series(added(self.effort), name=self.effort.name)
        data = FailureCounts(ends, added(self.failures), covariates=covariates or None, effort=effort)
        if self.closed is not None:
            data.backlog = Backlog.from_totals(ends, data.cumulative, np.cumsum(added(self.closed)))
        return data


def row_amounts(records: Records, options: Options, remarks: Remarks) -> Amounts:
    values = _written_counts(records, options, remarks)
    if not options.where:
        _check_rows_of_totals(records, values, remarks)
    if records.reading.kind is Kind.CUMULATIVE:
        amounts = _differences(records, values, remarks)
    else:
        amounts = Amounts(values * records.counted)
    if records.reading.column(Role.INDICATOR):
        amounts = replace(amounts, failures=amounts.failures + ends_in_failure(records))

    covariates = {}
    for name in options.covariates:
        column = records.table.named(name, "covariates")
        covariates[column.name or column.label] = _once_per_period(records, records.numbers(column).values)
    closed = _closed_in_each_row(records, amounts.failures, remarks)
    return replace(amounts, covariates=covariates, effort=_effort(records, remarks), closed=closed)


def _written_counts(records: Records, options: Options, remarks: Remarks) -> Array:
    """Return the sum of the columns of counts in each row."""
    columns = records.columns(Role.COUNT)
    is_filled = np.array([column.where(is_entry) for column in columns])
    is_blank = np.array([~column.where(bool) for column in columns])
    # A pivot table leaves a cell empty where a period has failures of other types only.
    is_zero = is_blank & is_filled.any(axis=0)
    if is_zero.any():
        rows = np.asarray(is_zero.any(axis=0))
        remarks.warn(f"Some counts are blank in {records.table.places(rows)}, and were taken as 0.")

    total = np.zeros(len(records))
    for column, filled, zero in zip(columns, is_filled, is_zero, strict=True):
        _require_filled(column, filled | zero, options)
        written = records.select(np.flatnonzero(filled))
        total[filled] += _whole_numbers(written, written.table.columns[column.position])
    for count in with_meaning(records.reading.counts, Meaning.OTHER):
        if not mentions(count.name, "severity|priority"):
            remarks.warn(f"{count.column.label} does not seem to count new failures. If so, the results will mislead.")
    return total


def _require_filled(column: Column, is_filled: Mask, options: Options) -> None:
    if not is_filled.all():
        error = column.error(
            int(np.argmin(is_filled)),
            "is not a number. Correct it, or leave such rows out.",
            if_blank="A blank is not read as 0. Fill it in, or leave such rows out.",
        )
        raise unless_left_out(error, column, ~is_filled, options)


def _whole_numbers(records: Records, column: Column) -> Array:
    values = records.amounts(column)
    column.require(values == np.round(values), "is not a whole number of failures. Correct it.")
    column.require(values < _LARGEST_COUNT, "is too large for a count. Correct it.")
    return values


def _check_rows_of_totals(records: Records, values: Array, remarks: Remarks) -> None:
    possible = [values.sum(), values.max()] if records.reading.kind is Kind.CUMULATIVE else [values.sum()]
    for row in records.table.totals:
        cells = [cell_at(row, count.position) for count in records.reading.counts]
        if all(map(str.isdecimal, cells)) and sum(map(float, cells)) not in possible:
            stated = sum(map(float, cells))
            remarks.warn(f"The total row says {stated:.15g}, which the other rows do not add up to. Check the file.")


def _differences(records: Records, totals: Array, remarks: Remarks) -> Amounts:
    """Turn running totals into counts, for each series by itself."""
    count = records.reading.failure_column
    failures = np.zeros(len(records))
    misprinted = np.zeros(len(records), bool)
    for rows in records.series():
        wrong = misprints(totals[rows])
        if wrong is None:
            require_no_fall(
                records.select(rows).column(count), totals[rows], "A running total cannot decrease. Correct it."
            )
        misprinted[rows] = wrong
        right_totals = np.maximum.accumulate(np.where(misprinted[rows], 0, totals[rows]))
        failures[rows] = np.diff(right_totals, prepend=0)
    if misprinted.any():
        remarks.warn(
            f"{count.column.label} does not agree with the other rows in {records.table.places(misprinted)}, since a "
            "running total cannot decrease. Each was left out as a misprint, and its interval was joined to the next."
        )
    return Amounts(failures, misprinted=np.flatnonzero(misprinted).tolist())


def ends_in_failure(records: Records) -> Mask:
    """Return the rows that end in a failure, as the indicator column says."""
    indicator = records.reading.column(Role.INDICATOR)
    assert indicator is not None
    column = records.column(indicator)
    column.require(column.where(lambda cell: cell.lower() in FLAGS), "is neither 0 nor 1. Correct it.")
    is_set = column.where(lambda cell: FLAGS[cell.lower()])
    return ~is_set if words(column.name) == "censored" else is_set


def _effort(records: Records, remarks: Remarks) -> pd.Series | None:
    profile = records.reading.column(Role.EFFORT)
    if profile is None:
        return None
    column = records.column(profile)
    try:
        values = records.amounts(column, labels=True)
    except DataError:
        remarks.warn(f"{column.label} may measure testing, but it was not used, since some rows have no number there.")
        return None
    steps = records.steps(values)
    # Effort that rises six times without ever falling is a running total, whatever its header says.
    rises_often = (steps > 0).sum() > 5 * len(records.series())
    if (steps >= 0).all() and (mentions(column.name, RUNNING) or rises_often):
        values = steps
    return pd.Series(_once_per_period(records, values), name=column.name or "effort")


def _once_per_period(records: Records, values: Array) -> Array:
    """Where a period has a row for each severity, its hours are usually written in all of them, but count once."""
    if not records.series_columns:
        return values
    periods = records.time.coded[1]
    first_rows = np.unique(periods, return_index=True)[1]
    if np.array_equal(values, values[first_rows][periods]):
        return np.where(np.isin(np.arange(len(values)), first_rows), values, 0.0)
    return values * records.counted


def _closed_in_each_row(records: Records, failures: Array, remarks: Remarks) -> Array | None:
    """Return how many faults each row of a table of counts corrected. Return None if the file does not say."""
    columns = records.columns(Role.CLOSED)
    if not columns:
        return None
    try:
        values = np.sum([records.amounts(column) for column in columns], axis=0)
    except DataError as error:
        remarks.warn(f"The number of open bugs is not known. {error}")
        return None

    steps = records.steps(values)
    is_called_total = records.reading.kind is Kind.CUMULATIVE or mentions(columns[0].name, RUNNING)
    is_too_large_for_counts = (values * records.counted).sum() > failures.sum()
    may_be_total = (steps >= 0).all() and not mentions(columns[0].name, EACH_PERIOD)
    if may_be_total and (is_called_total or is_too_large_for_counts):
        remarks.note(f"{columns[0].label} was read as a running total of closed bugs.")
        return steps * records.counted
    return values * records.counted
