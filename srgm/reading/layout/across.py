"""Turn a table that runs across the page, such as "week,1,2,3" over "bugs,9,5,3"."""

from __future__ import annotations

import re
from itertools import takewhile, zip_longest

from srgm.reading.appearance import MONTH, is_missing, is_value
from srgm.reading.grid import Grid, Row, cells_down, filled, filled_widths
from srgm.reading.languages import words
from srgm.reading.layout.page import first_filled
from srgm.reading.limits import MIN_POINTS, SAMPLE_ROWS
from srgm.reading.messages import Remarks
from srgm.reading.vocabulary import Meaning, is_known, meaning_of

_NUMBERED_PERIOD = r"(?:[a-z]{1,2}|week|sprint|day|month|iteration)[ _-]?\d+"  # W1, Sprint-4
_PERIOD_LABEL = re.compile(f"{MONTH}|{_NUMBERED_PERIOD}", re.IGNORECASE)
_TOTAL_LABELS = ("total", "sum", "grand total")
# A corner such as "Severity" names the labels under it, and not the periods beside it.
_NAMES_OF_LABELS = (Meaning.OTHER, Meaning.LABEL, Meaning.INDICATOR)


def turned(grid: Grid) -> Grid:
    """Return the grid with rows and columns swapped if its table runs across the page, and otherwise as it is."""
    if len(grid.rows) > SAMPLE_ROWS:
        return grid
    rows = grid.rows
    if grid.separator == " ":
        rows = list(map(_with_whole_label, rows))
    table = list(filter(_runs_across, rows))
    around = [position for position, row in enumerate(rows) if filled(row) and not _runs_across(row)]
    if not table or not _is_whole_table(table, rows, around):
        return grid

    remarks = Remarks()
    remarks.note("The table has its series in rows, so it was read from left to right.")
    if around:
        remarks.note(f"The text around it was left out ({grid.places_at(around)}).")
    columns = _columns(table)
    # The cells of a text file are now whole, and may have either decimal mark. That is so between semicolons too.
    separator = ";" if grid.separator else None
    return Grid(grid.name, columns, range(1, len(columns) + 1), "column", separator, remarks=(*grid.remarks, *remarks))


def _is_entry(cell: str) -> bool:
    """Say whether a cell is a value or the label of a period, such as "Mar" or "W1"."""
    return is_value(cell) or bool(_PERIOD_LABEL.fullmatch(cell))


def _with_whole_label(row: Row) -> Row:
    """Put the label of a row in one cell.

    Cut at spaces, "Faults found 9 5" has its label in two cells, and "Week 1 2" has its first value in the label.
    """
    cells = " ".join(row).split()
    label = list(takewhile(lambda cell: not _is_entry(cell), cells))
    return filled([" ".join(label), *cells[len(label) :]])


def _runs_across(row: Row) -> bool:
    """Say whether a row has nothing but entries after its first cell, and perhaps "Total" at its end."""
    cells = filled(row)[1:]
    if cells and words(cells[-1]) in _TOTAL_LABELS:
        cells.pop()
    return len(cells) >= MIN_POINTS - 1 and all(_is_entry(cell) or is_missing(cell) for cell in cells)


def _is_whole_table(table: list[Row], rows: list[Row], around: list[int]) -> bool:
    """Say whether the rows that run across are the table. `around` are the positions of the other rows."""
    if not around and len(table) < MIN_POINTS:  # Read downwards, they would be too few.
        return True
    top = rows.index(table[0])
    return _has_labels(table) and all(_is_title(rows[position], is_above=position < top) for position in around)


def _is_title(row: Row, is_above: bool) -> bool:
    """Say whether a row is one text, or a pair such as "Project,Pump" above the table.

    Any other row is a header or a row of another shape, and shows that the table runs down.
    """
    most_texts = 2 if is_above else 1
    return len(set(filled(row))) <= most_texts


def _has_labels(table: list[Row]) -> bool:
    """Say whether each row starts with the name of a series. Unknown names will do if the table is far wider than long.

    Rows such as "Parser,9,5,3" may also be the modules of a table that runs down.
    """
    left = min(map(first_filled, table))
    labels = cells_down(table, left)
    width = max(filled_widths(table))
    if any(map(_is_entry, labels)) or width <= MIN_POINTS:
        return False
    return any(map(is_known, labels)) or width > 2 * len(table)


def _columns(table: list[Row]) -> list[Row]:
    columns: list[Row] = list(zip_longest(*table, fillvalue=""))
    left = min(map(first_filled, table))
    corner, *labels = columns[left]
    if meaning_of(corner) in _NAMES_OF_LABELS:
        columns[left] = ("", *labels)
    return columns
