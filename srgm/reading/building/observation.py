"""Until when a tracker was watched, and how much of its first and last day."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from srgm.errors import DataError
from srgm.reading.building.periods import PERIOD_DAYS
from srgm.reading.building.records import Records
from srgm.reading.cells.dates import day_text, has_borrowed_year, moments
from srgm.reading.messages import Remarks, option
from srgm.reading.profile import Content, with_content, with_meaning
from srgm.reading.table import Column
from srgm.reading.vocabulary import Meaning, mentions

Stamps = NDArray[np.datetime64]

_PLAUSIBLE_QUIET = 3  # A spell in which more rows than this were due is quiet by chance less than one time in 20.
_ROWS_WORTH_MISSING = 1.5  # A day counts in part only if at least this many of its usual rows are unobserved.
_USUAL_DAYS = 10  # The number of days at that end of the data which show what is usual.


def share_of_day(stamps: Stamps, moment: np.datetime64, is_last: bool) -> float:
    """Return the share of a usual day's rows that come up to a moment, or from it on for the first day."""
    days = stamps.astype("datetime64[D]")
    times_of_day = stamps.astype("datetime64[m]") - days
    time_of_day = moment.astype("datetime64[m]") - moment.astype("datetime64[D]")
    rows_per_day = np.unique(days, return_counts=True)[1]
    if is_last:
        share = float((times_of_day <= time_of_day).mean())
        usual = float(np.median(rows_per_day[-_USUAL_DAYS:]))
    else:
        share = float((times_of_day >= time_of_day).mean())
        usual = float(np.median(rows_per_day[:_USUAL_DAYS]))
    return max(share, 1 / usual) if (1 - share) * usual >= _ROWS_WORTH_MISSING else 1.0


def last_moment(records: Records, stamps: Stamps, period: str, remarks: Remarks) -> np.datetime64:
    """Return the last sign that the tracker was being watched: the last new row, or a later update."""
    last_row = stamps.max()
    period_length = np.timedelta64(PERIOD_DAYS[period], "D")
    changes = last_changes(records)
    if changes is None or np.nanmax(changes[1]) <= last_row:
        _say_that_the_last_row_is_the_end(stamps, period_length, remarks)
        return last_row

    column, last_change = changes[0], np.nanmax(changes[1])
    quiet = last_change - last_row
    day = day_text(last_change.astype("datetime64[D]"))
    matters = quiet >= max(period_length, np.timedelta64(7, "D"))
    recent = max((last_row - stamps.min()) / 4, period_length)
    rows_due = (stamps > last_row - recent).sum() * (quiet / recent)
    if rows_due <= _PLAUSIBLE_QUIET:
        remarks.add(
            f"Observation ends on {day}, the last date in {column.label}. To change that, give {option('end')}.",
            is_warning=matters,
        )
        return last_change
    # The export may have been limited by date. To take the rest for quiet time would show growth that is not there.
    remarks.add(
        f"Observation ends with the last new row, though {column.label} goes on to {day}. If the export has "
        f"every bug up to then, give {option('end', day)}.",
        is_warning=matters,
    )
    return last_row


def _say_that_the_last_row_is_the_end(stamps: Stamps, period: np.timedelta64, remarks: Remarks) -> None:
    """Where rows have become rare, much quiet time may have passed since the last."""
    last_rows = np.unique(stamps)[-4:]
    are_rare = np.ptp(last_rows) > max(2 * period, np.timedelta64(14, "D")) * (len(last_rows) - 1)
    remarks.add(
        f"Observation ends with the last row, on {day_text(last_rows[-1].astype('datetime64[D]'))}. If the export is "
        f"later, give its date as {option('end')}, because time without failures is evidence too.",
        is_warning=are_rare,
    )


def last_changes(records: Records) -> tuple[Column, Stamps] | None:
    """A bug is updated whenever it is resolved, so the fullest column of such dates is enough."""
    profiles = with_content(with_meaning(records.reading.failure_column.others, Meaning.CHANGED), Content.DATES)
    profiles.sort(key=lambda profile: (-len(profile.column.sample), not mentions(profile.name, "updated?|modified")))
    for profile in profiles:
        column = records.column(profile)
        try:
            stamps = moments(column, records.reading.date_order, utc=True).values
        except DataError:
            continue
        if not np.isnat(stamps).all() and not has_borrowed_year(np.nanmax(stamps)):
            return column, stamps
    return None
