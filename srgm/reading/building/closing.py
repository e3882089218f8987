"""When bugs were closed: from a tracker's closing dates. `amounts` reads a table's counts of corrected faults."""

from __future__ import annotations

from itertools import compress

import numpy as np

from srgm.data.backlog import Backlog
from srgm.data.series import FailureCounts, FailureData, FailureTimes
from srgm.errors import DataError
from srgm.reading import trackers
from srgm.reading.appearance import is_missing
from srgm.reading.building.observation import Stamps, last_changes
from srgm.reading.building.records import Records
from srgm.reading.building.window import DAY, HOUR
from srgm.reading.cells.dates import moments
from srgm.reading.messages import Remarks, counted, listed, quoted
from srgm.reading.profile import first, with_header
from srgm.reading.reading import Role
from srgm.reading.table import Column, Mask
from srgm.reading.vocabulary import OPEN_COUNT

NEVER = np.datetime64("NaT")
_PLACEHOLDERS_BEFORE = np.datetime64("1971-01-01")  # Programs write 1970 or 1900 for "no date".
_MANY_BUGS = 50  # Among this many, a real tracker nearly always has one that is open.


def closing_moments(records: Records, created: Stamps, remarks: Remarks) -> Stamps | None:
    """Return when each bug was closed, or NaT if it is open. Return None if the file does not say."""
    profile = records.reading.column(Role.CLOSED)
    says_open, says_closed = trackers.open_and_closed_rows(records.table)
    if profile is None:
        if says_open.any():
            bugs = counted(int((says_open & records.counted).sum()), "bug")
            remarks.note(f"The status shows {bugs} as open. To chart and forecast them, export the closing dates too.")
        return None
    column = records.column(profile)
    try:
        closed = _dates_or_blanks(column, records)
    except DataError as error:
        remarks.warn(f"The number of open bugs is not known, because a closing date cannot be read. {error}")
        return None

    closed = np.where(says_open | (closed < _PLACEHOLDERS_BEFORE), NEVER, closed)
    has_date = records.counted & ~np.isnat(closed)
    _warn_of_unknown_statuses(records, has_date & ~says_closed, remarks)
    is_early = has_date & (closed < created - DAY)  # Within a day, the cause may be a time zone or a missing hour.
    if is_early.any():
        remarks.warn(
            f"{column.label} is before the creation date in {records.table.places(is_early)}. Each of these bugs "
            "counts as closed at once. Check the dates."
        )

    if len(records) >= _MANY_BUGS and not np.isnat(closed).any():
        remarks.note("Every bug has a closing date. If the export left out the unresolved ones, more are open.")

    lacks_date = says_closed & np.isnat(closed)
    if (lacks_date & records.counted).any():
        changed = last_changes(records)
        closed = np.where(lacks_date, np.fmax(created, changed[1]) if changed else created, closed)
        remarks.warn(
            f"{column.label} is blank for {counted(int((lacks_date & records.counted).sum()), 'bug')} whose status is "
            "closed. Each counts as closed from its last known date, so the past numbers of open bugs are uncertain."
        )
    return np.maximum(closed, created)


def _warn_of_unknown_statuses(records: Records, rows: Mask, remarks: Remarks) -> None:
    """Many trackers keep the closing date of a bug that was reopened, so only its status can show that it is open."""
    for column in records.table.matching(trackers.STATUS)[:1]:
        statuses = sorted(set(compress(column.cells, rows)) - {""})
        if statuses:
            names = listed(map(quoted, statuses), 5)
            remarks.warn(
                f"A bug with a closing date counts as closed, even if its status is {names}. "
                "If such bugs are open, clear their closing dates."
            )


def _dates_or_blanks(column: Column, records: Records) -> Stamps:
    closed = moments(column, records.reading.date_order, utc=True).values
    is_blank = np.isnat(closed)
    undated = records.select(np.flatnonzero(is_blank)).table.columns[column.position]
    undated.require(undated.where(is_missing), "is not a date. Correct it, or leave it blank.")
    return closed


def backlog_of_bugs(data: FailureData, created: Stamps, closed: Stamps) -> Backlog:
    """Return the backlog of the bugs that make up a series. Closings after its end are left out."""
    closed = np.sort(closed[~np.isnat(closed)])
    if isinstance(data, FailureTimes):
        closing_times = data.times[0] + (closed - created.min()) / HOUR
        times = np.union1d(data.times, closing_times[closing_times <= data.end])
        found = np.searchsorted(data.times, times, side="right")
        return Backlog.from_totals(times, found, np.searchsorted(closing_times, times, side="right"))
    last_days = np.array([data.date(end) for end in data.times], "datetime64[D]")
    closed_by_then = np.searchsorted(closed.astype("datetime64[D]"), last_days, side="right")
    return Backlog.from_totals(data.times, data.cumulative, closed_by_then)


def drop_impossible_backlog(data: FailureData, remarks: Remarks) -> None:
    """More bugs closed than found means that some were open before the table begins, and nothing says how many."""
    if data.backlog and (data.backlog.closed > data.backlog.found).any():
        remarks.note(
            "The number of open bugs is not known, because at some time the table has more bugs closed than found."
        )
        data.backlog = None


def stated_backlog(records: Records, data: FailureCounts, remarks: Remarks) -> Backlog | None:
    """Return the backlog of a table of counts. A column of open bugs overrules what the corrected faults imply."""
    open_bugs = first(with_header(records.reading.unused_columns, OPEN_COUNT))
    if not open_bugs:
        return data.backlog
    if len(records) != len(data):  # The rows are not the intervals, so neither count of open bugs is sure.
        return None
    try:
        still_open = records.amounts(records.column(open_bugs))
    except DataError:
        return data.backlog

    if data.backlog and np.ptp(still_open - data.backlog.open_at(data.times)):
        remarks.warn(
            f"The found, closed and open bugs do not add up. The open bugs were taken from {open_bugs.column.label}."
        )
    found_earlier = max(0, (still_open - data.cumulative).max())
    found = found_earlier + np.append(0, data.cumulative)
    return Backlog(np.append(0, data.times), found, np.append(0, found[1:] - still_open))
