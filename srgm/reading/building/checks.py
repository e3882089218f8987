"""Checks before and after a series is built: options that would be ignored, too little data, and likely artefacts."""

from __future__ import annotations

import numpy as np

from srgm.data.series import FailureCounts, FailureData
from srgm.reading.building.records import Records, Remediable
from srgm.reading.limits import MIN_POINTS
from srgm.reading.messages import Remarks, option
from srgm.reading.options import Options
from srgm.reading.profile import Content, Profile, with_content, with_header
from srgm.reading.reading import Kind, Reading, Role
from srgm.reading.table import NO_COLUMN
from srgm.reading.vocabulary import WORKFLOW_STATUS, Meaning, meaning_of

_EFFORT_FALL = 0.8  # Effort that falls below this share of what it was may explain a fall in failures.
_BACKLOG_RATIO = 4  # A first total that is this many times any later rate is not one interval's failures.


def check_options_apply(reading: Reading, options: Options) -> None:
    """Refuse an option that has no effect on this reading, since the user must then have meant something else."""
    may_be_a_numbering = not options.kind  # A column that goes 1, 2, 3 may be given as the counts of failure times.
    wants_none = options.closed_column.lower() == NO_COLUMN
    purposes = {
        "period": ("a column of dates", reading.is_dated),
        "date_order": ("dates written like 01/02/2026", reading.date_order),
        "decimal": ("numbers written as text", reading.decimal),
        "count_column": ("counts", reading.counts or may_be_a_numbering),
        "covariates": ("counts, with a row for each interval", reading.counts),
        "effort_column": ("a column beside the times and the counts", reading.column(Role.EFFORT)),
        "closed_column": (
            "a column beside dated bugs or beside counts",
            reading.column(Role.CLOSED) or wants_none,
        ),
    }
    for name, (purpose, applies) in purposes.items():
        if getattr(options, name) and not applies:
            raise options.not_applicable(reading.table.grid.name, name, purpose)


def check_series(data: FailureData, records: Records, options: Options, remarks: Remarks) -> None:
    """Refuse a series that is too short, and warn of what would look like growth without being it."""
    grid = records.table.grid
    last_line = int(np.max(grid.lines))
    scope = "between the start and the end" if options.start or options.end else "up to this last row"
    # That the user's own choice leaves few failures, or none, is an answer and not a fault of the file.
    is_chosen = bool(options.where or options.start or options.end)
    if not data.failures and not is_chosen:
        raise grid.error("this is the last row, and there is no failure up to it. Give data with failures.", last_line)
    if not data.failures:
        remarks.warn("The options leave out every failure. If you did not expect that, check the options.")
    if len(data) < MIN_POINTS and not (is_chosen and data.kind == "times"):
        points = "intervals" if data.kind == "counts" else "failures"
        error = grid.error(f"there are too few {points} {scope}: {len(data)}. Give at least {MIN_POINTS}.", last_line)
        if records.reading.lists_dated_failures:
            raise Remediable(error, [{"period": "day"}])
        raise error

    if records.reading.lists_dated_failures:
        _warn_of_an_unknown_date(records.reading.failure_column, remarks)
    if isinstance(data, FailureCounts):
        _warn_of_counts_by_status(records.reading, remarks)
        _warn_of_earlier_failures(data, records.reading, remarks)
        _warn_of_falling_effort(data, records.reading, remarks)


def _warn_of_an_unknown_date(date: Profile, remarks: Remarks) -> None:
    if date.others and meaning_of(date.name) in (Meaning.UNKNOWN, Meaning.CHANGED):
        remarks.warn(
            f"Check that {date.column.label} is the date on which each failure was found. It may be the date of the "
            "last change."
        )


def _warn_of_counts_by_status(reading: Reading, remarks: Remarks) -> None:
    """Beside "Confirmed" and "In progress", "New" is a status. A bug then counts again in each row until it moves."""
    statuses = with_header(with_content(reading.unused_columns, Content.NUMBERS), WORKFLOW_STATUS)
    if statuses and with_header(reading.counts, "new|open(?:ed)?"):
        remarks.warn(
            f"{reading.failure_column.column.label} stands beside {statuses[0].column.label}, so it may count the bugs "
            "that had that status at each time, and not the new failures. If so, the results will mislead."
        )


def _warn_of_earlier_failures(data: FailureCounts, reading: Reading, remarks: Remarks) -> None:
    """A running total that starts late holds all the failures from before the table."""
    starts_late = reading.is_dated or data.offset > 1
    rates = data.counts / np.diff(data.times, prepend=0)
    if reading.kind is Kind.CUMULATIVE and starts_late and rates[0] > _BACKLOG_RATIO * rates[1:].max():
        remarks.warn(
            f"The first total, {data.counts[0]:g}, is far above what any later interval adds, and may include "
            f"earlier failures. To leave it out, give {option('start', data.start_for(data.times[0]))}."
        )


def _warn_of_falling_effort(data: FailureCounts, reading: Reading, remarks: Remarks) -> None:
    """Fewer failures are no sign of growth where there was less testing."""
    if data.effort is None:
        return
    column = reading.column(Role.EFFORT)
    assert column is not None
    effort_before, effort_after = _rates_in_halves(data, data.effort.to_numpy())
    failures_before, failures_after = _rates_in_halves(data, data.counts)
    if effort_after < _EFFORT_FALL * effort_before and failures_after < failures_before:
        remarks.warn(
            f"{column.column.label} fell by {1 - effort_after / effort_before:.0%} from the first half to the second, "
            f"and the failures by {1 - failures_after / failures_before:.0%}, so less testing may explain the fall. "
            f"To measure time by effort, give {option('time_column', column.column.handle)}."
        )


def _rates_in_halves(data: FailureCounts, amounts: np.ndarray) -> tuple[float, float]:
    half = len(data) // 2
    middle = data.times[half - 1]
    return amounts[:half].sum() / middle, amounts[half:].sum() / (data.end - middle)
