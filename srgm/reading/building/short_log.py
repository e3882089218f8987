"""Timestamps that cover too few days to be counted by day become failure times in hours."""

from __future__ import annotations

import numpy as np

from srgm.data.series import FailureTimes
from srgm.reading.building.observation import Stamps
from srgm.reading.building.records import Records
from srgm.reading.building.window import DAY, HOUR, INSTANT, Bound
from srgm.reading.cells.dates import day_text
from srgm.reading.limits import MIN_POINTS
from srgm.reading.messages import Remarks, option

_FIRST_GAPS = 5  # The mean of this many gaps is the typical time between the first failures.


def is_short_log(stamps: Stamps, start: Bound, end: Bound) -> bool:
    """Say whether the rows have times of day, and were watched on too few days to be counted by day."""
    first = start.first_instant(stamps.min())
    last = max(end.last_instant(stamps.max()) - INSTANT, stamps.max())  # An end at midnight adds no day.
    days_watched = (last.astype("datetime64[D]") - first.astype("datetime64[D]")) / DAY + 1
    has_times_of_day = (stamps != stamps.astype("datetime64[D]")).any()
    return bool(has_times_of_day and days_watched < MIN_POINTS and last > first)


def short_log(records: Records, stamps: Stamps, start: Bound, end: Bound, remarks: Remarks) -> FailureTimes:
    """Return the failure times of the rows that lie between the start and the end."""
    failures = np.sort(stamps[records.counted])
    first = start.first_instant(stamps.min())
    last = end.last_instant(stamps.max())
    if end.is_date and not end.has_time_of_day:
        last += INSTANT  # The day ends at midnight.
    early = np.unique(stamps)[: _FIRST_GAPS + 1]
    # A failure at time 0 would look like growth, and some models forbid it.
    if not start.is_date and failures[0] == first and len(early) > 1:
        first -= np.diff(early).mean()
        remarks.note("Time 0 was put before the first failure, by the typical time between failures.")

    remarks.add(
        f"The rows cover fewer than {MIN_POINTS} days, so they were read as failure times, in hours up to "
        f"{_clock_text(last)}. If the test's own start and end differ, give them like "
        f"{option('start', _clock_text(first))}.",
        is_warning=not (start and end),
    )
    return FailureTimes((failures - first) / HOUR, (last - first) / HOUR, unit="hours")


def _clock_text(moment: np.datetime64) -> str:
    return f"{day_text(moment.astype('datetime64[D]'))} {str(moment.astype('datetime64[s]'))[-8:]}"
