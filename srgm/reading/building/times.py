"""A table with a row for each failure, and its time as a number, becomes failure times."""

from __future__ import annotations

import numpy as np

from srgm.data.series import Array, FailureTimes
from srgm.reading.building.amounts import ends_in_failure
from srgm.reading.building.order import misprints, require_no_fall
from srgm.reading.building.records import Records
from srgm.reading.cells.numbers import rough_numbers
from srgm.reading.messages import Remarks, option
from srgm.reading.options import Options
from srgm.reading.profile import with_header
from srgm.reading.reading import Kind, Role

_VERY_RARE = 1e-4


def failure_times(records: Records, options: Options, remarks: Remarks) -> FailureTimes:
    """Return the failure times. Observation ends with the last row, whether or not that is a failure."""
    reading = records.reading
    parsed = records.numbers(records.time, labels=True)
    remarks += parsed.remarks
    values = parsed.values.copy()
    is_failure = records.counted.copy()

    if reading.kind is Kind.GAPS and values[-1] < 0:
        remarks.note(
            "The last value is negative. It was read as time without a failure at the end, as in Musa's data sets."
        )
        values[-1] = -values[-1]
        is_failure[-1] = False
    records.time.require(
        values >= 0, f"is negative. Correct it. To add time without a failure at the end, give {option('end')}."
    )
    records.time.require(np.array([values.any()]), "is zero, like every other time. Give times above zero.")
    if reading.column(Role.INDICATOR):
        is_failure &= ends_in_failure(records)
    if values[0] == 0 and _is_numbered_from_zero(records):
        remarks.note("The row of zeros marks the start, and is not counted as a failure.")
        is_failure[0] = False
    _warn_of_missing_rows(records, remarks)

    times = np.cumsum(values) if reading.kind is Kind.GAPS else values
    if reading.kind is Kind.TIMES:
        _check_order(records, times, remarks)
    if reading.kind is not Kind.GAPS and not options.start:
        _warn_of_a_late_first_failure(times, remarks)
    return FailureTimes(np.sort(times[is_failure]), times.max(), unit=parsed.unit)


def _is_numbered_from_zero(records: Records) -> bool:
    """Say whether the failures are numbered, and the first row has number 0. A pandas index does not number them."""
    others = records.reading.failure_column.others
    if any(records.table.headers):
        others = with_header(others, r"(?:fn|fa|def|cfc|cum|n|c i).*")
    return any(records.column(other).cells[:2] == ["0", "1"] for other in others)


def _warn_of_missing_rows(records: Records, remarks: Remarks) -> None:
    for column in records.table.matching("fn|failure(?: no| nr| num| number)?"):
        first, last = rough_numbers([column.cells[0], column.cells[-1]])
        if abs(last - first + 1 - len(records)) > 0:  # This is false if either cell is no number.
            remarks.warn(
                f"{column.label} goes from {first:g} to {last:g} in {len(records):,} rows, each of which was read as "
                "one failure. Check that no row is missing, and that there is only one series."
            )


def _check_order(records: Records, times: Array, remarks: Remarks) -> None:
    wrong = misprints(times)
    if wrong is None or times[-1] < times.max():
        require_no_fall(records.time, times, "Failure times cannot decrease. Correct it.")
    elif wrong.any():
        place = records.table.places(wrong)
        remarks.warn(
            f"{records.time.label} is out of order in {place}. The times were sorted. Check that they are right."
        )


def _warn_of_a_late_first_failure(times: Array, remarks: Remarks) -> None:
    """If failures were as likely before the first as after it, so long a wait would be very rare."""
    quiet_share = times.min() / times.max()
    if quiet_share > 1 / 3 and (1 - quiet_share) ** len(times) < _VERY_RARE:
        remarks.warn(
            f"Time counts from 0, but the first failure is only at {times.min():.10g}. If observation began later "
            f"than 0, give that time as {option('start')}."
        )
