"""From one reading to a series, step by step. The steps are the same whether the reading was guessed or given."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from srgm.data.series import FailureCounts, FailureData
from srgm.reading.building.checks import check_options_apply, check_series
from srgm.reading.building.closing import drop_impossible_backlog
from srgm.reading.building.counts import failure_counts
from srgm.reading.building.dated_counts import dated_counts, in_longer_periods
from srgm.reading.building.dated_failures import dated_failures
from srgm.reading.building.order import in_time_order
from srgm.reading.building.records import Records
from srgm.reading.building.selection import selected_records
from srgm.reading.building.times import failure_times
from srgm.reading.building.window import Numbering, windowed
from srgm.reading.cells.dates import day_text, has_borrowed_year
from srgm.reading.messages import Remark, Remarks, counted, listed, option, printable
from srgm.reading.options import Options
from srgm.reading.reading import KIND_DESCRIPTIONS, Reading
from srgm.reading.vocabulary import unit_of
from srgm.reading.where import Condition

# Such as "(time unit in weeks)" or "The time is reported in hours", above a table.
_UNIT_IN_PROSE = re.compile(r"(?i)\bunits?\b(.*)|\b(?:reported|measured|time)\s+in\s+(?:terms of )?(\w+)")
_ORDER_DESCRIPTIONS = {"dmy": "day", "mdy": "month", "ymd": "year"}


@dataclass(frozen=True)
class Built:
    """A series, with the reading that gave it and all that there is to say about that."""

    data: FailureData
    reading: Reading
    options: dict[str, Any]
    remarks: list[Remark]

    def described(self) -> FailureData:
        """Return the data with their options, notes and warnings."""
        reading = self.reading
        headline = (
            f"Read {reading.table.grid.name_in_sentence} as {KIND_DESCRIPTIONS[reading.kind]} "
            f"({reading.columns_used()}): {extent(self.data)}."
        )
        return describe(self.data, self.options, [Remark(headline), *self.remarks])


def describe(data: FailureData, options: dict[str, Any], remarks: list[Remark]) -> FailureData:
    remarks = list(dict.fromkeys(remarks))
    data.options = options
    data.notes = [remark.text for remark in remarks if not remark.is_warning]
    data.warnings = [remark.text for remark in remarks if remark.is_warning]
    data.source = " ".join(remark.text for remark in remarks)
    return data


def extent(data: FailureData) -> str:
    intervals = f" in {len(data)} intervals" if data.kind == "counts" else ""
    if data.calendar:
        span = f"up to {day_text(data.date(data.end))}, with time in {data.unit}"
    elif data.unit:
        span = f"over {data.end:.10g} {data.unit}"
    else:
        span = f"up to time {data.end:.10g}"
    return f"{counted(data.failures, 'failure')}{intervals}, {span}"


def build(reading: Reading, options: Options, conditions: Sequence[Condition]) -> Built:
    """Return the series that a reading gives. Raise DataError, with the line, for any cell that does not fit it."""
    check_options_apply(reading, options)
    remarks = Remarks(reading.table.grid.remarks)
    records = selected_records(reading, options, conditions, remarks)
    ordered = in_time_order(records)
    if ordered.table is not records.table:
        remarks.note("The rows were put in time order, oldest first.")

    data = _dated_series(ordered, options, remarks) if reading.is_dated else _numbered_series(ordered, options, remarks)
    stated = reading.options()
    if data.calendar and reading.is_dated:
        stated["period"] = data.calendar.period
    if data.calendar:
        data.unit = data.calendar.period + "s"
        remarks.note(f"Time runs from {day_text(data.date(0))} to {day_text(data.date(data.end))}.")
        if has_borrowed_year(data.date(0)):  # The user must never see those years, so the periods are numbered.
            data.calendar = None
            data.offset += 1
    drop_impossible_backlog(data, remarks)
    data.scope = _scope(reading, options)
    check_series(data, ordered, options, remarks)
    _note_the_rest(reading, options, remarks)
    return Built(data, reading, options.beside(stated), remarks)


def _scope(reading: Reading, options: Options) -> str:
    """Say in a phrase which failures were counted, so that no answer is taken to be about all of them."""
    scope = reading.table.grid.name_in_sentence
    if options.count_column and reading.counts:
        scope += f", counted in {' and '.join(count.column.label for count in reading.counts)}"
    if options.where:
        scope += f", only the rows with {' and '.join(map(printable, options.where))}"
    return scope


def _numbered_series(records: Records, options: Options, remarks: Remarks) -> FailureData:
    data: FailureData
    if records.reading.counts:
        data, numbering = failure_counts(records, options, remarks)
    else:
        data, numbering = failure_times(records, options, remarks), Numbering()
    data.unit = data.unit or _unit_in_prose(records.table.prose)
    return windowed(data, options, numbering, records.table.grid.name, remarks)


def _dated_series(records: Records, options: Options, remarks: Remarks) -> FailureData:
    if not records.reading.counts:
        return dated_failures(records, options, remarks)
    counts = dated_counts(records, options, remarks)
    data = windowed(counts, options, Numbering(), records.table.grid.name, remarks, records.reading.date_order)
    assert isinstance(data, FailureCounts)
    return in_longer_periods(data, options.period, remarks) if options.period else data


def _unit_in_prose(prose: str) -> str:
    units = [unit_of("".join(found)) for found in _UNIT_IN_PROSE.findall(prose)]
    return next(filter(None, reversed(units)), "")


def _note_the_rest(reading: Reading, options: Options, remarks: Remarks) -> None:
    """Say how dates and numbers were read, and which columns were not used."""
    if reading.date_order and not options.date_order:
        # Two-digit years are seldom first.
        first = _ORDER_DESCRIPTIONS[reading.date_order]
        remarks.add(
            f"Dates were read with the {first} first. To change that, give {option('date_order')}.",
            is_warning=reading.date_order == "ymd",
        )
    if reading.decimal == ",":
        remarks.note("The decimal mark is a comma.")
    labels = [column.column.label for column in reading.unused_columns if column.column.sample]
    if labels:
        remarks.note(f"Not used as times or counts: {listed(labels, 6)}.")
