"""A table with a row for each interval, and its time as a number or a label, becomes failure counts."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from srgm.data.series import Array, FailureCounts
from srgm.errors import DataError
from srgm.reading.building.amounts import row_amounts
from srgm.reading.building.closing import stated_backlog
from srgm.reading.building.order import YEAR_LENGTHS, require_no_fall
from srgm.reading.building.records import Records, Remediable
from srgm.reading.building.tidy import calendar_of_tidy_table
from srgm.reading.building.window import Numbering
from srgm.reading.cells.numbers import rough_numbers
from srgm.reading.messages import Remarks, option
from srgm.reading.options import Options
from srgm.reading.reading import Kind, Role
from srgm.reading.table import Column
from srgm.reading.vocabulary import Meaning

_RANGE = re.compile(r"(\d{1,15}(?:\.\d+)?) ?(?:[-–~]|to) ?(\d{1,15}(?:\.\d+)?)")
_YEARS = (1950, 2100)  # Numbers between these are years, and with two more digits they are a year and a period.


def failure_counts(records: Records, options: Options, remarks: Remarks) -> tuple[FailureCounts, Numbering]:
    """Return the counts, and how the file's own numbers relate to their time."""
    reading = records.reading
    amounts = row_amounts(records, options, remarks)
    unit = ""
    if reading.time is None:
        ends, numbering = _row_numbers(records, options, remarks), Numbering(step=1)
    elif reading.column(Role.START) or all(map(_RANGE.fullmatch, records.time.sample)):
        ends, numbering = _between_edges(records, remarks)
        unit = records.time.unit
    else:
        parsed = records.numbers(records.time, labels=True)
        records.time.require(parsed.values >= 0, "is negative. Correct it.")
        records.time.require(np.array([parsed.values.any()]), "is zero, like every other time. Give times above zero.")
        remarks += parsed.remarks
        unit = parsed.unit
        if reading.has_lengths:
            ends, numbering = np.cumsum(parsed.values), Numbering()
        else:
            written = _written_ends(records, parsed.values, unit, remarks)
            numbering = _numbering(records, written, amounts.failures, remarks)
            ends = written - numbering.zero

    data = amounts.added_up(ends, np.unique(ends))
    data.unit = unit
    data.offset = numbering.zero + numbering.step
    data.calendar = calendar_of_tidy_table(records, data)
    data.backlog = stated_backlog(records, data, remarks)
    return data, numbering


def _row_numbers(records: Records, options: Options, remarks: Remarks) -> Array:
    """Without a time column, each row is one unit of time."""
    if len(records.table.columns) == 1 and len(records) > 1:
        line_steps = np.diff(records.table.grid.lines)
        follows_blank = np.append(False, line_steps > line_steps.min())
        records.table.columns[0].require(~follows_blank, "follows a blank line. A blank is not read as 0. Fill it in.")
    columns = records.reading.unused_columns
    rows_may_be_modules = any(column.column.sample and not column.steps_by_one for column in columns)
    remarks.add(
        f"Each row is one interval of length 1. To name a column of times, give {option('time_column')}.",
        is_warning=rows_may_be_modules and not options.time_column,
    )
    return np.arange(1.0, len(records) + 1)


def _between_edges(records: Records, remarks: Remarks) -> tuple[Array, Numbering]:
    """Return the ends of intervals that have both their edges, in two columns or in cells such as 0-10."""
    time = records.time
    start_column = records.reading.column(Role.START)
    if start_column:
        starts = records.amounts(records.column(start_column), labels=True)
        ends = records.amounts(time, labels=True)
    else:
        time.require(time.where(_RANGE.fullmatch), "is not a range like the others. Write it like 10-20.")
        starts, ends = np.array([_RANGE.findall(cell)[0] for cell in time.cells], float).T

    both_edges_included = (starts[1:] - ends[:-1] == 1).all()  # days 1 to 7, 8 to 14
    step = 1.0 if both_edges_included else 0.0
    starts = starts - step
    pauses = starts[1:] - ends[:-1]
    time.require(ends >= starts, "ends before it starts. Correct it.")
    time.require(np.append(True, pauses >= 0), "starts before the end of the row above. Put the rows in time order.")
    time.require(np.array([(ends > starts).any()]), "ends when it starts, like every other row. Give longer intervals.")
    if starts[0] > 0:
        remarks.note(f"Time 0 is the start of the first interval, {starts[0] + step:.10g}.")
    if not pauses.any():
        return ends - starts[0], Numbering(starts[0], step)
    remarks.warn("Some intervals start after the one before has ended. The time between them was left out.")
    observed = np.cumsum(ends - starts)
    return observed, Numbering(starts[0], step, pauses=(ends, observed))


def _written_ends(records: Records, values: Array, unit: str, remarks: Remarks) -> Array:
    """Return the file's own times, which go on rising where its week or month numbers start a new year."""
    if unit in YEAR_LENGTHS and ((values > 100 * _YEARS[0]) & (values < 100 * _YEARS[1])).all():
        values = values % 100  # 202552 is week 52.
    ends = values.copy()
    for rows in records.series():
        own = values[rows]
        new_year = np.isin(own[:-1], YEAR_LENGTHS.get(unit, ())) & (own[1:] == 1)
        if new_year.any():
            remarks.note(f"Where {records.time.label} goes back to 1, a new year starts.")
        ends[rows] += np.cumsum(np.append(0, own[:-1] * new_year))
        try:
            _require_rising(records.select(rows), ends[rows], unit, may_repeat=not records.counted.all())
        except DataError as error:
            raise Remediable(error, _as_lengths(records)) from None
    return ends


def _as_lengths(records: Records) -> list[dict[str, Any]]:
    """Hours that do not rise may be the lengths of the intervals, and so may "7 days" in every row."""
    time = records.reading.time
    assert time is not None
    if time.meaning in (Meaning.TIME, Meaning.UNKNOWN) or time.is_constant:
        return [{"time_column": "", "length_column": time.column.handle}]
    return []


def _require_rising(records: Records, ends: Array, unit: str, may_repeat: bool) -> None:
    advice = "Put the rows in time order, one for each interval."
    if unit in YEAR_LENGTHS:
        advice += " Across a new year, give the old year's last period and the new year's first, even with no failures."
    require_no_fall(records.time, ends, advice)
    assert records.reading.time is not None
    stands_still_without_testing = records.reading.time.meaning is Meaning.CLOCK
    if not may_repeat and not stands_still_without_testing:
        records.time.require(np.diff(ends, prepend=-1) > 0, f"repeats the row before it. {advice}")


def _numbering(records: Records, written: Array, failures: Array, remarks: Remarks) -> Numbering:
    """Find time 0 in the file's own numbers, and whether those numbers name periods."""
    assert records.reading.time is not None
    ends, intervals = np.unique(written, return_inverse=True)
    counts = np.bincount(intervals, failures).astype(float)
    steps = np.diff(ends)
    step = float(np.median(steps)) if len(steps) else float(ends[0])
    is_even = np.allclose(steps, step)
    is_numbered = records.reading.time.meaning in (Meaning.PERIOD, Meaning.INDEX)
    period = step if step == 1 or (is_numbered and is_even) else 0.0

    if is_numbered and records.reading.kind is Kind.COUNTS and _has_missing_periods(ends[ends > 0]):
        remarks.warn(
            "Some periods have no row, so each is part of the next row's interval. If those periods had no failures, "
            "add rows with a count of 0."
        )
    if ends[0] == 0 and counts[0]:
        period = _first_length(records.time, step, is_even, is_numbered)
        remarks.note(f"There are failures at time 0, so the row of time n ends at n + {period:g}.")
        zero = -period
    elif ends[0] == 0:
        remarks.note("The row of zeros marks the start, and is not counted as an interval.")
        zero = 0.0
    else:
        are_years = _YEARS[0] < ends[0] < _YEARS[1]
        names_periods = period > 0 and (is_numbered or are_years)
        zero = _late_start(ends, counts, step, names_periods, remarks)
    return Numbering(zero, period, _names_of_periods(records.time, written) if period else {})


def _has_missing_periods(numbers: Array) -> bool:
    steps = np.diff(numbers)
    return bool(1 in steps and np.median(steps) < 2 and (steps > 1).any())


def _first_length(time: Column, step: float, is_even: bool, is_numbered: bool) -> float:
    """With failures at time 0, the times must be the starts of equal intervals, or numbers of periods."""
    if is_even:
        return step
    if is_numbered:
        return 1.0
    raise time.error(0, "has failures before any time has passed. Give the time at the end of each interval.")


def _late_start(ends: Array, counts: Array, step: float, names_periods: bool, remarks: Remarks) -> float:
    """A table that starts late starts there: years, weeks 51 and 52, or hours 510, 520 and 530."""
    is_late = ends[0] > 3 * step
    # Had the first interval run from 0, it would hold many more failures than the next ones.
    like_the_next = len(ends) > 2 and np.allclose(np.diff(ends), step) and counts[0] <= 2 * counts[1:4].max()
    if ends[0] > step and (names_periods or (is_late and like_the_next)):
        remarks.add(
            f"Time 0 is the start of the first row's period, {ends[0]:g}. To keep the numbers as they are, "
            "put a row of zeros first.",
            is_warning=not names_periods,
        )
        return float(ends[0] - step)
    if is_late:
        remarks.add(
            f"The first interval runs from 0 to {ends[0]:.10g}. If observation began later, give {option('start')}.",
            is_warning=ends[0] > ends[-1] / 3,
        )
    return 0.0


def _names_of_periods(time: Column, written: Array) -> dict[str, float]:
    """Return the number that each cell stands for, where that is not what it says: "Feb", or week 1 after week 52."""
    differs = rough_numbers(time.cells) != written
    names: dict[str, float] = {}
    for row in np.flatnonzero(differs):
        cell = time.cells[row].casefold()
        if not (cell.isdecimal() and float(cell) in written):
            names.setdefault(cell, float(written[row]))
    return names
