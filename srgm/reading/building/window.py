"""The options `start` and `end`, which cut a series or add quiet time at its end."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from srgm.data.calendar import Days
from srgm.data.series import Array, FailureCounts, FailureData, FailureTimes
from srgm.errors import DataError
from srgm.reading.cells.dates import day_text, given_moment
from srgm.reading.limits import MAX_PERIODS
from srgm.reading.messages import Remarks, counted, option
from srgm.reading.options import Options

DAY = np.timedelta64(1, "D")
HOUR = np.timedelta64(1, "h")
INSTANT = np.timedelta64(1, "ms")

_NUMBER = re.compile(r"(?i)(?:(?:week|day|month|sprint|[ck]?w) ?)?(\d{1,50}(?:\.\d*)?(?:e[-+]?\d\d?)?|\.\d+)")
_MARGIN = 1e-9  # Times that are this close, relative to their size, are the same.
_SHORTEST_QUIET_PERIOD = 0.1  # A shorter rest at the end is joined to the period before it.


@dataclass(frozen=True)
class Numbering:
    """How the numbers that a file writes relate to the time of its series."""

    zero: float = 0.0  # The file's number for the end of an interval that would end at time 0.
    step: float = 0.0  # The length of a period, if the numbers name periods. It is 0 if they are readings of a clock.
    names: Mapping[str, float] = field(default_factory=dict)  # The numbers of periods that are written otherwise.
    pauses: tuple[Array, Array] | None = None  # With pauses between intervals: their written ends, and their times.

    def time_at_end_of(self, number: float) -> float:
        if self.pauses is None:
            return number - self.zero
        written, times = self.pauses
        time_after_last = max(number - written[-1], 0)
        return float(np.interp(number, [self.zero, *written], [0, *times])) + time_after_last


@dataclass(frozen=True)
class Bound:
    """The value of `start` or of `end`. It is a date or a number, or neither if it was not given."""

    name: str
    text: str
    moment: np.datetime64 | None = None
    has_time_of_day: bool = False

    @classmethod
    def of(cls, name: str, text: str, date_order: str = "", days: Days | None = None) -> Bound:
        """Parse an option. `days` are those of the data, if they are dated."""
        parsed = given_moment(text, date_order, days, is_end=name == "end") if days is not None else None
        return cls(name, text, *parsed) if parsed else cls(name, text)

    @property
    def day(self) -> np.datetime64:
        assert self.moment is not None
        return self.moment.astype("datetime64[D]")

    @property
    def is_date(self) -> bool:
        return self.moment is not None

    def first_instant(self, default: np.datetime64) -> np.datetime64:
        """Return the first instant that a start keeps, or the default if it is no date."""
        return default if self.moment is None else self.moment

    def last_instant(self, default: np.datetime64) -> np.datetime64:
        """Return the last instant that an end keeps. An end without a time of day includes the whole of its day."""
        if self.moment is None:
            return default
        return self.moment if self.has_time_of_day else self.moment + DAY - INSTANT

    def unless_date(self) -> Bound:
        """Return this bound if it is a number, and otherwise one that was not given."""
        return Bound(self.name, "") if self.is_date else self

    def number(self, numbering: Numbering, place: str) -> float:
        if self.text.casefold() in numbering.names:
            return numbering.names[self.text.casefold()]
        match = _NUMBER.fullmatch(self.text)
        if not match:
            raise DataError(f"{place}: {self} is not a time. Give a number, or a date if the data have dates.")
        return float(match[1])

    def __bool__(self) -> bool:
        return bool(self.text)

    def __str__(self) -> str:
        return option(self.name, self.text)


def windowed(
    data: FailureData, options: Options, numbering: Numbering, place: str, remarks: Remarks, date_order: str = ""
) -> FailureData:
    """Apply the options `start` and `end` to a series."""
    days = np.array([data.date(0), data.date(data.end)], "datetime64[D]") if data.calendar else None
    start = Bound.of("start", options.start, date_order, days)
    end = Bound.of("end", options.end, date_order, days)
    return between(data, start, end, numbering, place, remarks)


def between(
    data: FailureData, start: Bound, end: Bound, numbering: Numbering, place: str, remarks: Remarks
) -> FailureData:
    """Apply the end and then the start, so that both are in the file's own numbers."""
    if end:
        data = _until(data, end, numbering, place, remarks)
    if start:
        data = _since(data, start, numbering, place, remarks)
    return data


def _until(data: FailureData, end: Bound, numbering: Numbering, place: str, remarks: Remarks) -> FailureData:
    """Return the data as they stood at `end`. After their last row, that adds time without failures."""
    if end.is_date:
        assert isinstance(data, FailureCounts)
        assert data.calendar is not None
        time = data.calendar.time(end.day)
        if len(data) > 1 and data.times[-2] < time < data.end:
            remarks.note(f"The last interval ends on {day_text(end.day)}, and has length {time - data.times[-2]:.2f}.")
            ends = np.append(data.times[:-1], time)
            shorter = FailureCounts(ends, data.counts, covariates=data.covariates, effort=data.effort)
            return _with_last_closings(data.pass_on(shorter), data, time)
    else:
        time = numbering.time_at_end_of(end.number(numbering, place))

    if time > data.end * (1 + _MARGIN):
        remarks.note(f"No failure was seen from time {data.end:.10g} to the given end, at time {time:.10g}.")
        return _extended(data, time, f"{place}: the covariates are not known up to {end}. Add their rows.")
    if time >= data.end * (1 - _MARGIN):
        return data
    if not len(data) or time < data.times[0] * (1 - _MARGIN):
        raise DataError(f"{place}: {end} leaves no data, which run {_span(data)}. Give a later end.")
    earlier = data.until(time)
    remarks.note(left_out(data.failures - earlier.failures, "after the given end"))
    if earlier.end < time * (1 - _MARGIN):
        remarks.note("An interval is never split, so the data end with the last whole interval before the given end.")
    return earlier


def _with_last_closings(changed: FailureCounts, data: FailureCounts, time: float) -> FailureCounts:
    """The last interval ends earlier, but the bugs that its row closed still belong to it."""
    if data.backlog:
        changed.backlog = replace(data.backlog, times=np.minimum(data.backlog.times, time))
    return changed


def _extended(data: FailureData, time: float, unknown_covariates: str) -> FailureData:
    if isinstance(data, FailureTimes):
        return data.pass_on(FailureTimes(data.times, time))
    if data.covariates is not None:
        raise DataError(unknown_covariates)
    ends = _ends_up_to(data, time)
    padding = (0, len(ends) - len(data))
    # No testing is recorded for the added time, so it must not count as evidence of growth per unit of effort.
    effort = None if data.effort is None else pd.Series(np.pad(data.effort, padding), name=data.effort.name)
    return data.pass_on(FailureCounts(ends, np.pad(data.counts, padding), effort=effort))


def _ends_up_to(data: FailureCounts, time: float) -> Array:
    """Periods go on one by one. Any other series gets a single further interval."""
    has_periods = data.calendar or data.end == len(data)
    if not has_periods or time > MAX_PERIODS:
        return np.append(data.times, time)
    count = int(time - data.end) + 1
    periods = data.calendar.period_ends(data.end, count) if data.calendar else data.end + np.arange(1, count + 1)
    last_is_unfinished = periods[0] < data.end + 1 - _MARGIN
    finished = data.times[:-1] if last_is_unfinished else data.times
    return np.concatenate([finished, periods[periods < time - _SHORTEST_QUIET_PERIOD], [time]])


def _since(data: FailureData, start: Bound, numbering: Numbering, place: str, remarks: Remarks) -> FailureData:
    """Return the data from `start` on, with time counted from there."""
    if start.is_date:
        assert data.calendar is not None
        time = data.calendar.time(start.day, 0)
    elif data.calendar and not numbering.zero:  # This is the number of a period, the first of which may be short.
        time = start.number(numbering, place) - 1 - data.calendar.origin % 1
    else:
        time = numbering.time_at_end_of(start.number(numbering, place) - numbering.step)

    if time <= 0:
        # Week 5 of a table that starts in week 21 was probably meant as its fifth row.
        remarks.add(
            f"{start} is not after the start of the data, which run {_span(data)}, so nothing was left out.",
            is_warning=time < 0 < numbering.zero,
        )
        return data
    try:
        later = data.since(time)
    except DataError:
        raise DataError(f"{place}: {start} leaves no data, which run {_span(data)}. Give an earlier start.") from None
    remarks.note(
        left_out(data.failures - later.failures, "before the given start") + " Time is counted from that start."
    )
    return later


def left_out(failures: int, when: str) -> str:
    """Return the note on the failures that a start or an end leaves out."""
    if failures == 0:
        return f"There is no failure {when}."
    verb = "was" if failures == 1 else "were"
    return f"{counted(failures, 'failure')} {when} {verb} left out."


def _span(data: FailureData) -> str:
    if data.calendar:
        return f"from {day_text(data.date(0))} to {day_text(data.date(data.end))}"
    return f"from {data.start_for(0)} for a time of {data.end:.10g}"
