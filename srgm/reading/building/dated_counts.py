"""A table with a date and a count in each row becomes failure counts with a calendar."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from srgm.data.backlog import Backlog
from srgm.data.calendar import Calendar, Days, weekdays
from srgm.data.series import FailureCounts
from srgm.reading.building.amounts import Amounts, row_amounts
from srgm.reading.building.closing import stated_backlog
from srgm.reading.building.periods import (
    PERIOD_DAYS,
    Observed,
    calendar_for,
    check_number_of_periods,
    counted_by_period,
)
from srgm.reading.building.records import Records, Remediable
from srgm.reading.cells.dates import NOT_A_DATE, moments
from srgm.reading.messages import Remarks
from srgm.reading.options import Options
from srgm.reading.reading import Kind
from srgm.reading.table import Column
from srgm.reading.vocabulary import INTERVAL_END, mentions

_MONDAY = 0
_FRIDAY = 4


def dated_counts(records: Records, options: Options, remarks: Remarks) -> FailureCounts:
    """Return the counts in the period that the rows have, or in a shorter one if the user asks for that."""
    parsed = moments(records.time, records.reading.date_order)
    remarks += parsed.remarks
    days = parsed.values.astype("datetime64[D]")
    records.time.require(~np.isnat(days), NOT_A_DATE)
    amounts = row_amounts(records, options, remarks)

    own_period = _own_period(days)
    if not options.period and not options.where:
        _require_distinct_days(records.time, days, own_period)
    period = min(own_period, options.period or own_period, key=PERIOD_DAYS.__getitem__)
    check_number_of_periods(records.time, days, days.max(), period)
    calendar = Calendar(period)
    dates_close = _dates_close_their_periods(records, days, own_period)
    if period == own_period == "week":
        first_day = days[0] + 1 if dates_close else days[0]
        calendar = replace(calendar, first_weekday=int(weekdays(first_day)))
        remarks.note(f"Each date was taken as the {'last' if dates_close else 'first'} day of its week.")

    numbers = calendar.numbers(days).astype(float)
    steps = np.diff(np.unique(numbers))
    step = int(np.median(steps)) if len(steps) else 1
    row_ends = numbers - numbers[0] + step
    if step > 1:
        remarks.note(f"Each date is the end of an interval, and the first is taken to be {step} {period}s long.")
    # Nothing says when between two totals their failures came, so that interval stays whole.
    if step > 1 or records.reading.kind is Kind.CUMULATIVE:
        data = amounts.added_up(row_ends, np.unique(row_ends))
    else:
        data = amounts.added_up(row_ends, np.arange(1, row_ends[-1] + 1))
        if (steps > 1).any():
            remarks.add(f"{period.title()}s without a row count as 0 failures.", is_warning=period != "day")

    # A quarter or a fortnight is named by its start, but an odd date tells of the time up to it.
    named_by_start = period == own_period != "day" and not dates_close
    first_period = numbers[0] if named_by_start else numbers[0] - (step - 1)
    data.calendar = replace(calendar, origin=float(first_period))
    data.backlog = stated_backlog(records, data, remarks)
    return data


def _own_period(days: Days) -> str:
    """Return the period that the rows are already in."""
    months = days.astype("datetime64[M]")
    same_day_of_month = np.ptp(days - months).astype(int) == 0
    last_day_of_month = ((days + 1).astype("datetime64[M]") != months).all()
    if same_day_of_month or last_day_of_month:
        return "month"
    return "day" if np.ptp(weekdays(days)) else "week"


def _require_distinct_days(time: Column, days: Days, own_period: str) -> None:
    repeats = np.flatnonzero(days[1:] == days[:-1])
    if len(repeats):
        error = time.error(int(repeats[0]) + 1, "repeats a date. Correct it, or give a period to add such rows up.")
        raise Remediable(error, [{"period": own_period}])


def _dates_close_their_periods(records: Records, days: Days, own_period: str) -> bool:
    """A week's date starts it, unless the header says otherwise, it is a Friday, or it dates a total after Monday."""
    if mentions(records.time.name, INTERVAL_END):
        return True
    weekday = weekdays(days[0])
    is_total = records.reading.kind is Kind.CUMULATIVE
    return own_period == "week" and bool(weekday == _FRIDAY or (is_total and weekday != _MONDAY))


def in_longer_periods(data: FailureCounts, period: str, remarks: Remarks) -> FailureCounts:
    """Add daily or weekly counts up into weeks or months. A week stays whole, in the month of its fourth day."""
    assert data.calendar is not None
    own_period = data.calendar.period
    if PERIOD_DAYS[period] <= PERIOD_DAYS[own_period]:
        return data
    first_day = np.datetime64(data.date(0))
    last_day = np.datetime64(data.date(data.end))
    days = np.array([data.date(end) for end in data.times], "datetime64[D]")
    if own_period == "week":
        days = np.maximum(days - 3, first_day)
    calendar = calendar_for(period, days, data.counts, remarks) if own_period == "day" else Calendar(period)

    # Days that spill over into another period would make an empty interval there.
    first_period, last_period = calendar.numbers(days[[0, -1]])
    first_day = max(first_day, np.datetime64(Calendar(period, first_period).date(0)))
    last_day = min(last_day, np.datetime64(Calendar(period, last_period).date(1)))
    covariates = {} if data.covariates is None else {str(name): row.to_numpy() for name, row in data.covariates.items()}
    amounts = Amounts(data.counts, covariates, data.effort)
    longer = counted_by_period(days, amounts, calendar, Observed(first_day, last_day), remarks, fill_gaps=False)
    if data.backlog:
        last_rows = np.searchsorted(days, [np.datetime64(longer.date(end)) for end in longer.times], side="right") - 1
        totals = data.backlog.totals_at(np.append(0, data.times[last_rows]))
        longer.backlog = Backlog(np.append(0, longer.times), *totals)
    return longer
