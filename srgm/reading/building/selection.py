"""Which rows are failures.

A row that is left out of a list of failures still shows that time was observed, so it stays among the records and only
does not count. The rows of another series, which has its own clock, are removed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from srgm.reading import trackers
from srgm.reading.appearance import is_entry
from srgm.reading.building.records import Records, Remediable
from srgm.reading.building.several_series import require_one_series, shares_clock
from srgm.reading.limits import MIN_POINTS
from srgm.reading.messages import Remarks, counted, listed, option, quoted
from srgm.reading.options import Options
from srgm.reading.reading import Reading
from srgm.reading.table import Mask
from srgm.reading.where import Condition, explain


def selected_records(reading: Reading, options: Options, conditions: Sequence[Condition], remarks: Remarks) -> Records:
    """Return the rows of the one series that the user means, and which of them are failures."""
    table = reading.table
    records = Records(reading, table, np.ones(len(table), bool))
    in_series = ~_unfilled_end(records, remarks)
    counts = records.counted.copy()
    for condition in conditions:
        explain(condition, remarks)
        counts &= condition.rows
        if not shares_clock(records, condition.columns[0]):
            in_series &= condition.rows

    if not options.all_rows:
        hidden = np.isin(table.grid.lines, list(table.grid.hidden))
        counts = _without_other_work(replace(records, counted=counts), hidden, conditions, remarks)
        if reading.counts:  # A hidden week is not a quiet one.
            in_series &= ~hidden
    if not in_series.any():
        raise table.grid.error(f"no row meets all of {listed(map(quoted, options.where))}. Give fewer conditions.")
    if not counts.any() and not conditions:
        error = table.grid.error(
            "no row is left to count as a failure, since each is a task, a duplicate or the like. "
            f"To count every row, give {option('all_rows', True)}."
        )
        raise Remediable(error, [{"all_rows": True}])

    records = replace(records, counted=counts).select(np.flatnonzero(in_series))
    require_one_series(records, options, conditions)
    _warn_of_several_projects(records, remarks)
    return records


def _unfilled_end(records: Records, remarks: Remarks) -> Mask:
    """Return the rows below the last entry: weeks that are still to come, or the rest of a longer column."""
    reading = records.reading
    below = np.zeros(len(records), bool)
    if reading.lists_dated_failures:
        return below
    columns = records.failure_columns
    filled_rows = len(records)
    while filled_rows and not any(is_entry(column.cells[filled_rows - 1]) for column in columns):
        filled_rows -= 1
    if MIN_POINTS <= filled_rows < len(records):
        below[filled_rows:] = True
        sentence = f"{columns[0].label} is empty in the last {records.table.places(below)}, which were left out."
        if reading.counts:
            sentence += " If no failure was found there, fill in zeros."
        remarks.warn(sentence)
    return below


def _without_other_work(records: Records, hidden: Mask, conditions: Sequence[Condition], remarks: Remarks) -> Mask:
    """Return the rows that still count when those that are plainly no failure are left out."""
    table = records.table
    reasons = [("hidden by the sheet's filter", hidden)]
    if not records.reading.counts:
        for label, rows in trackers.rows_that_are_not_failures(table, conditions):
            reasons.append((f"marked {quoted(label)}", rows))

    counts = records.counted.copy()
    left_out = Counter[str]()
    for reason, rows in reasons:
        left_out[reason] += int((rows & counts).sum())
        counts &= ~rows
    if records.reading.lists_dated_failures:
        repeats = _repeated_bugs(records, counts)
        left_out["listed twice"] = int(repeats.sum())
        counts &= ~repeats

    if left_out.total():
        why = listed((f"{number:,} {reason}" for reason, number in left_out.most_common() if number), 12)
        sentence = f"{left_out.total():,} of {records.counted.sum():,} rows were left out: {why}."
        # A filter that was forgotten in a sheet is easy to miss. The other rows are rightly left out.
        remarks.add(f"{sentence} To count every row, give {option('all_rows', True)}.", is_warning=hidden.any())
    if not records.reading.counts:
        _warn_of_unknown_types(replace(records, counted=counts), conditions, remarks)
    return counts


def _repeated_bugs(records: Records, counts: Mask) -> Mask:
    """Return the rows with the key and date of an earlier one, as where pages overlap or each label has a row."""
    named = records.table.matching(trackers.KEY)
    keys = [column for column in named if len(set(column.sample)) > len(column.sample) / 5]
    repeats = np.zeros(len(records), bool)
    if keys and len(set(keys[0].cells)) < len(records):
        rows = pd.DataFrame({column.position: column.cells for column in (*keys, records.time)}, dtype=object)
        repeats[counts] = rows[counts].duplicated()
        repeats &= keys[0].where(bool)
    return repeats


def _warn_of_unknown_types(records: Records, conditions: Sequence[Condition], remarks: Remarks) -> None:
    table = records.table
    marking = trackers.columns_marking_bugs(table)
    if marking:
        unknown = int((records.counted & ~trackers.rows_called_bugs(table, conditions)).sum())
        if unknown:
            remedy = option("where", f"{marking[0].handle}={'|'.join(trackers.bug_labels(marking[0])[:8])}")
            remarks.warn(
                f"{counted(unknown, 'row')} not marked as a bug remained in the data. To leave such rows out, give "
                f"{remedy}."
            )
    elif records.reading.is_dated and not conditions and trackers.may_mix_bugs_with_other_work(table):
        remarks.warn(
            "No type or label says which rows are bugs, so tasks, requests and questions may be counted too. "
            f"To choose rows, give {option('where')}."
        )


def _warn_of_several_projects(records: Records, remarks: Remarks) -> None:
    for column in records.table.matching(trackers.PROJECT):
        texts, codes = column.coded
        sizes = np.bincount(codes[records.counted & column.where(bool)], minlength=len(texts))
        if np.count_nonzero(sizes) > 1:
            remedy = option("where", f"{column.handle}={texts[sizes.argmax()]}")
            remarks.warn(
                f"{column.label} has {np.count_nonzero(sizes)} values, which were counted together. "
                f"To count only the largest, give {remedy}."
            )
            return
