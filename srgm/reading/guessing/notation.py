"""How a table writes its dates and numbers: the order of day and month, and the decimal mark.

The evidence comes from all the rows of the file, so that choosing some rows cannot change how they are read.
"""

from __future__ import annotations

import re
from itertools import filterfalse

import numpy as np

from srgm.reading.cells.dates import moments, needs_order, order_shown
from srgm.reading.cells.numbers import is_ambiguous, is_typed, marks_shown
from srgm.reading.options import Options
from srgm.reading.profile import Content, with_content
from srgm.reading.reading import Reading
from srgm.reading.table import Column

_ENOUGH_CELLS = 2000
_TWO_DIGIT_YEAR = re.compile(r"\d\d?([-/.]) ?\d\d?\1 ?\d\d(?!\d)")
_THREE_DECIMALS = re.compile(r"\.\d{3}")
# Read in the wrong order, consecutive days lie years apart. This ratio of the two spans settles the order.
_MUCH_SHORTER = 5


def date_orders(reading: Reading, options: Options) -> list[str]:
    """Return the orders of day, month and year that are plausible. It is [""] if the order does not matter."""
    if not reading.is_dated:
        return [""]
    assert reading.time is not None
    column = reading.time.whole_column
    if not needs_order(column):
        return ["ymd"] if options.date_order == "ymd" else [""]  # Even 26-Mar-02 may have its year first.
    if options.date_order:
        return [options.date_order]

    orders = _day_and_month_orders(column, reading)
    if not _TWO_DIGIT_YEAR.match(column.sample[0]):
        return orders
    year_first = _span(column, "ymd")
    year_last = min(_span(column, order) for order in orders)
    if _MUCH_SHORTER * year_first < year_last:
        return ["ymd"]
    return ["ymd", *orders] if year_first < year_last else orders


def _day_and_month_orders(column: Column, reading: Reading) -> list[str]:
    """A number over 12 is a day, in this column or in another. Dates with dots always have the day first."""
    other_dates = with_content(reading.all_columns, Content.DATES)
    other_cells = [cell for other in other_dates for cell in other.whole_column.sample]
    shown = order_shown(_spread(column.cells)) or order_shown(other_cells)
    if shown:
        return [shown]
    if not any(re.match(r"\d\d?[-/]", cell) for cell in column.distinct):
        return ["dmy"]
    return ["dmy", "mdy"]


def _spread(cells: list[str]) -> list[str]:
    """Return a limited number of cells from all parts of a column."""
    return cells[:: 1 + len(cells) // _ENOUGH_CELLS]


def _span(column: Column, order: str) -> float:
    """Return the time from the first date to the last in this order, which is infinite if some are then no dates."""
    rows = np.arange(0, len(column.table), 1 + len(column.table) // _ENOUGH_CELLS)
    rows = rows[[bool(_TWO_DIGIT_YEAR.match(column.cells[row])) for row in rows]]
    values = moments(column.table.select(rows).columns[column.position], order).values
    if not len(values) or np.isnat(values).any():
        return np.inf
    return float(np.ptp(values.astype("datetime64[D]").astype(float)))


def decimal_marks(reading: Reading, options: Options) -> list[str]:
    """Return the decimal marks that are plausible. It is [""] if no number that is used has a point or a comma."""
    written = _numbers_written_as_text(reading, options)
    if written and options.decimal:
        return [options.decimal]
    marked = [cell for column in written for cell in column.cells if "." in cell or "," in cell]
    shown = marks_shown(_spread(marked))
    if shown:
        return [max(".,", key=shown.count)]
    return _marks_by_context(written) if any(map(is_ambiguous, marked)) else [""]


def _numbers_written_as_text(reading: Reading, options: Options) -> list[Column]:
    used = [column.whole_column for column in reading.roles if column.content is not Content.DATES]
    covariates = [reading.table.whole.named(name, "covariates") for name in options.covariates]
    return list(filterfalse(is_typed, used + covariates))


def _marks_by_context(columns: list[Column]) -> list[str]:
    """Decide what a number such as 1.234 means from the rest of the file."""
    table = columns[0].table
    shown = [mark for column in table.columns for mark in marks_shown(column.sample)]
    if shown:
        return [max(".,", key=shown.count)]
    # Three decimals in every row are usual, but thousands in every row, from the first on, are not.
    has_three_decimals = any(all(map(_THREE_DECIMALS.search, column.sample)) for column in columns)
    if table.grid.separator == "," or (has_three_decimals and table.grid.separator != ";"):
        return ["."]
    return [".", ","]
