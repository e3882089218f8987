"""A column of text as dates with their times of day, whichever way they are written."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from srgm.data.calendar import Days
from srgm.data.series import Array
from srgm.reading.cells.days import last_day, parse_days
from srgm.reading.cells.serials import numbering_of, serial_moments
from srgm.reading.cells.times import Times, split_times, with_colons
from srgm.reading.cells.years import borrow_years, day_near, day_text, has_borrowed_year, lacks_years, with_leap_year
from srgm.reading.messages import Remark, Remarks, listed, quoted
from srgm.reading.months import months_of
from srgm.reading.table import Column, Mask
from srgm.reading.vocabulary import Meaning, meaning_of, mentions

__all__ = [
    "NOT_A_DATE",
    "Moments",
    "day_text",
    "given_moment",
    "has_borrowed_year",
    "holds_dates",
    "moments",
    "needs_order",
    "order_shown",
    "parse_days",
]

NOT_A_DATE = "is not a date like the others. Write it with a year, like 2026-03-31."

_CELLS_TO_TRY = 40  # This many show whether a column holds dates.
_USUAL_YEARS = np.array(["1900", "2100"], "datetime64[D]")  # Outside these, a cell such as 4410-01 is an id.
_VERSION = "(?:versions?|build|release)(?! date)"  # A version such as 1.2.10 looks like a date.
_ABOUT_TIME = (Meaning.PERIOD, Meaning.TIME, Meaning.FOUND)

_NUMBER = re.compile(r"\d*\.?\d+")
_YEAR_AND_NUMBER = re.compile(r"^((?:19|20)\d\d)[-/.](\d\d)$")  # 2026-10 is a month, or under "Week" a week.
_STARTS_WITH_A_DATE = re.compile(r"(?:19|20)\d\d[-/]\d\d?[-/]\d|\d\d?[-/.]\d\d?[-/.](?:19|20)\d\d\b")
_DAY_AND_MONTH = re.compile(
    r"""(?:[^\W\d]+\.?,?\ +)?                           # a weekday
        (?P<first>\d\d?)
        (?:/|(?P<mark>[-.])(?=\ ?\d\d?(?P=mark)))\ ?    # 1/6 and 1.6. are dates, but 1.6 and 1-6 are not.
        (?P<second>\d\d?)\b
    """,
    re.VERBOSE,
)
_LIKE_A_KEY = re.compile(r"\D+\d+|[^\W\d]{2,}-?\d+-\d+")  # PRO-2026, or SET12-2026
_RANGE_OF_DAYS = re.compile(r"\d/\d{4}-\d\d-\d\d$|[^\W\d]\.? \d\d? ?[-–]")  # 2026-03-02/2026-03-08, or Jan 6-12


@dataclass(frozen=True)
class Moments:
    """The moment of each cell to the millisecond, or NaT where it is no date. A date without a time is midnight."""

    values: NDArray[np.datetime64]
    remarks: tuple[Remark, ...] = ()


def holds_dates(column: Column) -> bool:
    """Say whether a column holds dates, as far as its header and its first cells show."""
    sample = column.sample[:_CELLS_TO_TRY]
    if mentions(column.name, _VERSION):
        return False
    if numbering_of(column):
        return True
    if column.unit in ("weeks", "months") and all(map(_YEAR_AND_NUMBER.match, sample)):
        return True
    times = split_times(sample)
    texts = [times.day_texts[code] for code in times.day_codes]
    texts = [text for text in texts if not _NUMBER.fullmatch(text)]
    if meaning_of(column.name) not in _ABOUT_TIME:
        texts = [text for text in texts if not _needs_a_header(text)]
    return bool(_could_be_dates(texts).sum() > len(sample) / 2)


def _needs_a_header(text: str) -> bool:
    """Say whether a text is a date only under a header about time. 1/6 may be a score, and PRO-2026 a bug's key."""
    is_doubtful = bool(with_leap_year(text) or _LIKE_A_KEY.fullmatch(text))
    return is_doubtful and not months_of([text], foreign=False)


def _could_be_dates(texts: list[str]) -> Mask:
    """Return which texts are dates in some order. A date before a time that cannot be read counts too."""
    found = np.array([bool(_STARTS_WITH_A_DATE.match(text)) for text in texts], bool)
    for written in (texts, [with_leap_year(text) for text in texts]):
        for order in ("dmy", "mdy", "ymd"):
            days = parse_days(written, order)
            found |= (_USUAL_YEARS[0] <= days) & (days < _USUAL_YEARS[1])
    return found


def needs_order(column: Column) -> bool:
    """Say whether some cell is like 01/02/26 or 1/6, so that the order of its parts matters."""
    return any(map(_DAY_AND_MONTH.match, column.cells))


def order_shown(cells: Iterable[str]) -> str:
    """Return "dmy" or "mdy" if most of the cells with a day over 12 show that order, and otherwise ""."""
    matches = [match for match in map(_DAY_AND_MONTH.match, cells) if match]
    day_first = sum(int(match["first"]) > 12 for match in matches)
    month_first = sum(int(match["second"]) > 12 for match in matches)
    if day_first == month_first:
        return ""
    return "dmy" if day_first > month_first else "mdy"


def moments(column: Column, order: str, utc: bool = False) -> Moments:
    """Return the moment of each cell. With `utc`, times that have a zone are put on one clock.

    `order` is "dmy", "mdy", "ymd", or "" if no cell needs one. Dates without a year get borrowed years.
    """
    numbering = numbering_of(column)
    if numbering:
        note = Remark(f"The numbers in {column.label} were taken as dates.")
        return Moments(serial_moments(column.cells, numbering), (note,))
    times = split_times(column.cells)
    days, remarks = _days(column, times, order)
    if times.unknown_zones:
        remarks.append(_unknown_zones_remark(column, times))
    seconds = times.seconds
    if utc and times.seconds_ahead.any():
        seconds = seconds - times.seconds_ahead
        remarks.note("Days are in UTC.")
    return Moments(days + _milliseconds(seconds), tuple(remarks))


def _days(column: Column, times: Times, order: str) -> tuple[Days, Remarks]:
    texts = times.day_texts
    if column.unit == "weeks":
        texts = [_YEAR_AND_NUMBER.sub(r"\1-W\2", text) for text in texts]
    if not lacks_years(texts, column.unit):
        return parse_days(texts, order)[times.day_codes], Remarks()
    days = parse_days([with_leap_year(text) for text in texts], order)[times.day_codes]
    if np.isnat(days).all():
        return days, Remarks()
    days, warning = borrow_years(column, days)
    return days, Remarks([warning])


def _unknown_zones_remark(column: Column, times: Times) -> Remark:
    """If all rows have the same zone, they are all shifted alike, and a note is enough."""
    names = listed(map(quoted, times.unknown_zones), 3)
    text = (
        f"In {column.label}, the text beside the time ({names}) is not a known time zone, or is the name of several. "
        "Those times were read as they are written. To change that, write them like 2026-03-31 21:15 +01:00."
    )
    return Remark(text, is_warning=len(times.zones) > 1)


def _milliseconds(seconds: Array) -> NDArray[np.timedelta64]:
    return np.round(1000 * seconds).astype("timedelta64[ms]")


def given_moment(text: str, order: str, near: Days, is_end: bool) -> tuple[np.datetime64, bool] | None:
    """Return the moment that the option `start` or `end` names, and whether it has a time of day.

    The moment is in UTC if the text has a zone, and is the start of the day if it has no time. `near` are the data's
    days. If their years are borrowed, the text must have no year. An end such as "2026-03" is the last day of that
    month. The result is None for a plain number, and for whatever is not wholly understood.
    """
    times = split_times([text])
    if _NUMBER.fullmatch(text) or times.unknown_zones:
        return None
    day = _given_day(times.day_texts[0], order, near, is_end)
    moment = day + _milliseconds(times.seconds - times.seconds_ahead)[0]
    if np.isnat(moment):
        return None
    return moment, ":" in with_colons([text])[0]


def _given_day(text: str, order: str, near: Days, is_end: bool) -> np.datetime64:
    if is_end and _RANGE_OF_DAYS.search(text):  # It would be read as its first day.
        return np.datetime64("NaT", "D")
    days = np.asarray(near, "datetime64[D]")
    days = days[~np.isnat(days)]
    if len(days) > 0 and has_borrowed_year(days[0]):
        return day_near(text, order, days, is_end)
    if is_end:
        return last_day(text, order)
    return parse_days([text], order)[0]
