"""A list of dated failures, such as a tracker's export, becomes counts by period."""

from __future__ import annotations

from itertools import compress

import numpy as np

from srgm.data.calendar import Days
from srgm.data.series import FailureData
from srgm.reading.appearance import is_missing
from srgm.reading.building.amounts import Amounts
from srgm.reading.building.closing import NEVER, backlog_of_bugs, closing_moments
from srgm.reading.building.observation import Stamps, last_moment, share_of_day
from srgm.reading.building.order import ROWS_PER_MISPRINT
from srgm.reading.building.periods import (
    Observed,
    calendar_for,
    check_number_of_periods,
    counted_by_period,
    suitable_period,
)
from srgm.reading.building.records import Records, unless_left_out
from srgm.reading.building.short_log import is_short_log, short_log
from srgm.reading.building.window import Bound, Numbering, between, left_out
from srgm.reading.cells.dates import NOT_A_DATE, day_text, moments
from srgm.reading.limits import MIN_POINTS
from srgm.reading.messages import Remarks, counted, option
from srgm.reading.options import Options
from srgm.reading.table import Mask

_EXPORT_LIMITS = (1000, 10_000)  # Jira's, and Bugzilla's


def dated_failures(records: Records, options: Options, remarks: Remarks) -> FailureData:
    """Return the series of the rows that lie between the start and the end."""
    if len(records) in _EXPORT_LIMITS:
        remarks.warn(
            f"There are exactly {len(records):,} rows, which is a common limit on the size of an export. Check that "
            "no row is missing."
        )
    records, stamps = _with_dates(records, options, remarks)
    days = stamps.astype("datetime64[D]")
    start = Bound.of("start", options.start, records.reading.date_order, days)
    end = Bound.of("end", options.end, records.reading.date_order, days)
    first = max(start.first_instant(stamps.min()), stamps.min())  # A start before the data adds no time.
    inside = _rows_inside(records, stamps, start, end, remarks)
    closed = closing_moments(records, stamps, remarks)

    kept = records.select(np.flatnonzero(inside))
    data: FailureData
    if not options.period and kept.counted.any() and is_short_log(stamps[inside], start, end):
        data = short_log(kept, stamps[inside], start, end, remarks)
    else:
        period = options.period or _default_period(days[inside], remarks)
        observed = _observed(kept, stamps[inside], first, start, end, period, remarks)
        data = _by_period(kept, days[inside], period, observed, bool(start), remarks)

    if closed is not None:
        closed[closed > end.last_instant(NEVER)] = NEVER  # These were still open at the end. No date is after NEVER.
        is_failure = records.counted & inside
        data.backlog = backlog_of_bugs(data, stamps[is_failure], closed[is_failure])
        _warn_of_earlier_open_bugs(closed[records.counted & (stamps < first)], remarks)
    # A bound may also be the number of a period, which is known only now.
    return between(data, start.unless_date(), end.unless_date(), Numbering(), records.table.grid.name, remarks)


def _rows_inside(records: Records, stamps: Stamps, start: Bound, end: Bound, remarks: Remarks) -> Mask:
    is_before = stamps < start.first_instant(stamps.min())
    is_after = stamps > end.last_instant(stamps.max())
    if start.is_date:
        remarks.note(left_out(int(records.counted[is_before].sum()), "before the given start"))
    if end.is_date:
        remarks.note(left_out(int(records.counted[is_after].sum()), "after the given end"))
    if (is_before | is_after).all():
        span = f"{day_text(stamps.min())} to {day_text(stamps.max())}"
        raise records.table.grid.error(f"no row lies between the start and the end. The rows run from {span}.")
    return ~(is_before | is_after)


def _default_period(days: Days, remarks: Remarks) -> str:
    period = suitable_period(days)
    remarks.note(
        f"Failures are counted by {period}, which suits the span of the dates. Every rate and target is then "
        f"per {period}. To choose the unit, give {option('period')}."
    )
    return period


def _warn_of_earlier_open_bugs(closed: Stamps, remarks: Remarks) -> None:
    still_open = int(np.isnat(closed).sum())
    if still_open:
        bugs = counted(still_open, "bug")
        remarks.warn(
            f"Besides the open bugs that are counted, the data show {bugs} from before the start as still open."
        )


def _with_dates(records: Records, options: Options, remarks: Remarks) -> tuple[Records, Stamps]:
    """Return the rows that have a date, and those dates. Only a few failures may lack one."""
    time = records.time
    parsed = moments(time, records.reading.date_order, utc=True)
    remarks += parsed.remarks
    is_dated = ~np.isnat(parsed.values)
    lost = records.counted & ~is_dated
    if lost.any():
        are_blank = all(map(is_missing, compress(time.cells, lost)))
        if not are_blank or lost.sum() > len(records) / ROWS_PER_MISPRINT:
            raise unless_left_out(time.error(int(np.argmax(lost)), NOT_A_DATE), time, lost, options)
        remarks.warn(f"{time.label} is blank in {records.table.places(lost)}, which were left out.")
    return records.select(np.flatnonzero(is_dated)), parsed.values[is_dated]


def _observed(
    records: Records, stamps: Stamps, first: np.datetime64, start: Bound, end: Bound, period: str, remarks: Remarks
) -> Observed:
    """Observation runs from the first row of any type to the last sign of life, unless the user says otherwise."""
    first_day = first.astype("datetime64[D]")
    starts_at_midnight = start.is_date and not start.has_time_of_day and start.day == first_day
    share_of_first = 1.0 if starts_at_midnight else share_of_day(stamps, first, is_last=False)

    if not end.is_date:
        last = stamps.max() if end else last_moment(records, stamps, period, remarks)
    elif not end.has_time_of_day and end.day == stamps.max().astype("datetime64[D]"):
        last = stamps.max()  # The export may have been made in the middle of that day.
    else:
        last = end.last_instant(stamps.max())
    return Observed(first_day, last.astype("datetime64[D]"), share_of_first, share_of_day(stamps, last, is_last=True))


def _by_period(
    records: Records, days: Days, period: str, observed: Observed, has_start: bool, remarks: Remarks
) -> FailureData:
    check_number_of_periods(records.time, days, observed.last, period)
    _warn_of_stray_dates(records, days, remarks)
    calendar = calendar_for(period, days, np.ones(len(days)), remarks)
    data = counted_by_period(days, Amounts(records.counted.astype(float)), calendar, observed, remarks)

    assert data.calendar is not None
    if has_start or data.failures < MIN_POINTS:
        return data
    first_failure = days[records.counted].min()
    if data.calendar.time(first_failure) > data.end / 3 > 1:
        remarks.warn(
            f"The first failure that is counted is as late as {day_text(first_failure)}. If you chose one version, "
            f"or if testing began about then, give {option('start', day_text(first_failure))}."
        )
    return data


def _warn_of_stray_dates(records: Records, days: Days, remarks: Remarks) -> None:
    """A mistyped year adds a long quiet spell, which looks like a trend."""
    distinct = np.unique(days)
    if len(days) < 10 or len(distinct) < 3:
        return
    gaps = np.diff(distinct).astype(int)
    longest = int(gaps.argmax())
    rows_before = int((days <= distinct[longest]).sum())
    strays = min(rows_before, len(days) - rows_before)
    is_most_of_the_time = gaps[longest] > max(gaps.sum() / 2, 60)
    if is_most_of_the_time and strays <= max(1, len(days) / 50):
        before, after = day_text(distinct[longest]), day_text(distinct[longest + 1])
        remedy = option("start", after) if strays == rows_before else option("end", before)
        remarks.warn(
            f"There is no row between {before} and {after}, which sets {counted(strays, 'date')} in "
            f"{records.time.label} far from the rest. Check the dates, or give {remedy}."
        )
