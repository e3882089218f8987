"""Find the tables of a grid, and say what became of every other row."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from srgm.errors import DataError
from srgm.reading.grid import Grid, Row, cells_down, filled, has_value
from srgm.reading.languages import words
from srgm.reading.layout.across import turned
from srgm.reading.layout.blocks import unfolded
from srgm.reading.layout.left_out import remarks_on_left_out
from srgm.reading.layout.page import Page, commonest
from srgm.reading.layout.runs import Section, find_sections
from srgm.reading.limits import SAMPLE_ROWS
from srgm.reading.messages import Remarks, counted
from srgm.reading.options import Options
from srgm.reading.table import Table

_LONGEST_PROSE_LINE = 200  # characters
_MOST_TOTALS = 2  # One may stand above the rows, and one below them.
_NOT_A_SUM = re.compile("average|mean|sub")
_MOST_QUOTES_CHECKED = 20_000  # In a large export, nearly every bug has a description of several lines.


def find_tables(grid: Grid, options: Options) -> list[Table]:
    """Return every table of a grid, from top to bottom and from left to right. There may be none.

    The grid of each table has the remarks on what was left out. A table that cannot be read has a `flaw`. If the
    options name a column, then lines of numbers are a table, and are never read as one list.
    """
    page = Page(turned(grid))
    sections = find_sections(page)
    if not sections:
        return []
    remarks = remarks_on_left_out(page, sections)
    names_a_column = any([options.time_column, options.length_column, options.count_column])
    tables = []
    prose_start = 0
    for section in sections:
        rows = page.grid.select(section.data).with_remarks(remarks)
        prose = _prose(page.rows[prose_start : section.data[0]])
        table = Table(_headers(section, rows), rows, prose, _sums(page, section))
        tables += unfolded(table, may_be_list=not names_a_column)
        prose_start = section.data[-1] + 1
    return [_checked(table) for table in tables if table.grid.rows]


def _headers(section: Section, grid: Grid) -> list[str]:
    """Return a header for each column. It is empty if the file gives none."""
    names = list(section.header.names)
    if grid.separator is None:  # On a sheet, a cell cannot slip into another column.
        return _padded(names, max(map(len, grid.rows)))
    sample = grid.rows[:SAMPLE_ROWS]
    if not names:
        names = _padded(names, commonest(map(len, sample)))
    # A cell just right of the header is one too many. After an empty column, it belongs to a helper table.
    if any(cells_down(sample, len(names))):
        return names
    return _padded(names, max(map(len, sample)))


def _padded(names: list[str], width: int) -> list[str]:
    return names + [""] * (width - len(names))


def _prose(rows: list[Row]) -> str:
    return "\n".join(" ".join(filled(row))[:_LONGEST_PROSE_LINE] for row in rows[-SAMPLE_ROWS:])


def _sums(page: Page, section: Section) -> list[Row]:
    """Return the totals that should be the sum of all the rows. A subtotal or an average is not."""
    sums = []
    for position in section.totals:
        row = page.rows[position]
        is_among_rows = section.data[0] < position < section.data[-1]
        if not is_among_rows and not _NOT_A_SUM.match(words(filled(row)[0])):
            sums.append(row)
    return sums[:_MOST_TOTALS]


def _checked(table: Table) -> Table:
    """Return a table with what may have gone wrong when its lines were cut into cells."""
    separator = table.grid.separator
    if not separator:
        return table
    grid = table.grid.with_remarks(_stray_quotes(table, separator))
    return replace(table, grid=grid, flaw=_wrong_width(table))


def _wrong_width(table: Table) -> DataError | None:
    """Return an error for the first row with too many cells. Between spaces, too few cannot be placed either."""
    grid = table.grid
    width = len(table.headers)
    for position, row in enumerate(grid.rows):
        if len(row) != width and (grid.separator == " " or filled(row[width:])):
            return grid.error(
                f"this row has {counted(len(row), 'cell')}, but the table has {counted(width, 'column')}. Give each "
                "row one cell for each column, and put quotes around a cell that holds the separator.",
                grid.lines[position],
            )
    return None


def _stray_quotes(table: Table, separator: str) -> Remarks:
    """Warn if two stray quotes seem to have made one cell of the rows between them."""
    grid = table.grid
    remarks = Remarks()
    takes_several_lines = np.diff(grid.lines, append=np.inf) > 1
    for position in np.flatnonzero(takes_several_lines)[:_MOST_QUOTES_CHECKED]:
        if any(_holds_rows(cell, separator, len(table.headers)) for cell in grid.rows[position]):
            line = grid.lines[position]
            remarks.warn(
                f"A quote on line {line} may not be closed, so the rows after it may have been read as part of one "
                "cell. Check the file."
            )
            break
    return remarks


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Say whether a cell has values, and just as many separators as rows have on that many lines."""
    expected = cell.count("\n") * (width - 1)
    if expected == 0 or cell.count(separator) != expected:
        return False
    return has_value(cell.replace("\n", separator).split(separator))
