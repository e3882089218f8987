"""Sort out what stands side by side: blocks of one table, separate tables, or a list printed in lines."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from srgm.reading.appearance import is_value
from srgm.reading.cells.numbers import rough_numbers
from srgm.reading.grid import Grid, Row, cell_at, cells_down, filled
from srgm.reading.languages import words
from srgm.reading.limits import MIN_POINTS, SAMPLE_ROWS
from srgm.reading.messages import Remark
from srgm.reading.table import Table

_WIDEST_BLOCK = 6  # Only a narrow table is printed in blocks.
_NEARLY_ALL = 0.9  # This leaves room for a misprint or a tie.
_SHORTEST_LIST_LINE = 5  # Fewer numbers to a line are more likely the columns of a table.
_MOST_TABLES_BESIDE = 20  # More gaps than this are a sparse sheet, and each table would copy all the rows.
# Without these marks, "Week 3", 2026-03-02 and 1:30:00 are numbers that keep their order.
_LABEL_OR_MARK = re.compile(r"^[^\W\d]+ |(?<=\d)[-:](?=\d\d\b)")


def unfolded(table: Table, may_be_list: bool) -> list[Table]:
    """Return the tables that some rows hold, from left to right. Blocks that continue one another are one table."""
    used = _used_columns(table)
    has_header = any(table.headers)
    for width in _repeating_widths(table, used):
        blocks = [_cut(table, used[start : start + width]) for start in range(0, len(used), width)]
        whole = _stacked(blocks)
        if whole:
            remark = Remark(f"The table is in {len(blocks)} blocks side by side, which were read as one.")
            return [replace(blocks[0], grid=whole.with_remarks([remark]))]
        if has_header:
            return blocks
    if may_be_list and not has_header and _is_list_in_lines(table.grid.rows):
        return [_as_list(table)]
    return _split_at_empty_columns(table, used)


def _used_columns(table: Table) -> list[int]:
    used: set[int] = set()
    for row in [table.headers, *table.grid.rows[:SAMPLE_ROWS]]:
        used.update(column for column, cell in enumerate(row) if cell.strip())
    return sorted(used)


def _repeating_widths(table: Table, used: list[int]) -> list[int]:
    """Return each number of columns after which the headers repeat. It is 2 for "week,bugs,week,bugs"."""
    names = [words(cell_at(table.headers, column)) for column in used]
    widths = range(2, min(_WIDEST_BLOCK + 1, len(names)))
    return [width for width in widths if names == names[:width] * (len(names) // width)]


def _cut(table: Table, columns: list[int]) -> Table:
    """Return the table of only some columns, without the rows that are empty in them."""

    def cut(row: Row) -> Row:
        return tuple(cell_at(row, column) for column in columns)

    grid = replace(table.grid, rows=list(map(cut, table.grid.rows)))
    return replace(
        table, headers=cut(table.headers), grid=grid.without_empty_rows(), totals=list(map(cut, table.totals))
    )


def _numbers(rows: list[Row], column: int) -> NDArray[np.float64]:
    """Return a column's numbers, well enough to tell their order. Cells that are no number or date are passed over."""
    numbers = rough_numbers([_LABEL_OR_MARK.sub("", cell) for cell in cells_down(rows, column)])
    return numbers[~np.isnan(numbers)]


def _stacked(blocks: list[Table]) -> Grid | None:
    """Return the rows of all the blocks, if a column rises through them: down each block in turn, or along each line.

    Without headers, less is known. The first column must then rise in even steps, as the numbers of weeks do.
    """
    columns = range(len(blocks[0].headers))
    rows = [row for block in blocks for row in block.grid.rows]
    lines = np.concatenate([block.grid.lines for block in blocks])
    down = replace(blocks[0].grid, rows=rows, lines=lines)
    along = down.select(np.argsort(lines, kind="stable"))
    if not any(blocks[0].headers):
        return next(filter(_is_numbered, [down, along]), None)
    if any(_rises(down, column) and not _falls_between(blocks, column) for column in columns):
        return down
    if any(_rises(along, column) for column in columns):
        return along
    return None


def _rises(grid: Grid, column: int) -> bool:
    """Say whether nearly every cell of a column is a number, and is above the one before."""
    numbers = _numbers(grid.rows, column)
    if len(numbers) < max(_NEARLY_ALL * len(grid.rows), MIN_POINTS):
        return False
    return bool((np.diff(numbers) > 0).mean() > _NEARLY_ALL)


def _falls_between(blocks: list[Table], column: int) -> bool:
    """Say whether a block starts below the end of the one before. One such fall is no misprint."""
    numbers = [_numbers(block.grid.rows, column) for block in blocks]
    return any(after[0] < before[-1] for before, after in pairwise(filter(len, numbers)))


def _is_numbered(grid: Grid) -> bool:
    return _rises(grid, 0) and _is_evenly_spaced(grid.rows, 0)


def _is_evenly_spaced(rows: list[Row], column: int) -> bool:
    """Say whether a column goes in equal steps, or is constant."""
    steps = np.diff(_numbers(rows, column))
    return len(steps) > 1 and len(set(steps)) == 1


def _is_list_in_lines(rows: list[Row]) -> bool:
    """Say whether rows are one list of numbers. Papers print a long list of times in lines of eight or ten.

    A column that is evenly spaced or constant shows that they are a table.
    """
    width = len(filled(rows[0]))
    if len(rows) > SAMPLE_ROWS or width < _SHORTEST_LIST_LINE:
        return False
    if not all(is_value(cell) for row in rows for cell in filled(row)):
        return False
    return not any(_is_evenly_spaced(rows, column) for column in range(width))


def _as_list(table: Table) -> Table:
    """Return all the numbers in one column. They are read column by column if they then never fall, as times do."""
    cells: list[Row] = []
    lines = []
    columns = []
    for row, line in zip(table.grid.rows, table.grid.lines, strict=True):
        for column, cell in enumerate(filled(row)):
            cells.append((cell,))
            lines.append(line)
            columns.append(column)
    by_line = replace(table.grid, rows=cells, lines=lines, separator="")
    by_column = by_line.select(np.argsort(columns, kind="stable"))
    if (np.diff(_numbers(by_column.rows, 0)) >= 0).all():
        grid, order = by_column, "column by column"
    else:
        grid, order = by_line, "line by line"
    warning = Remark(f"The numbers were read as one list, {order}. If they are a table, name its columns.", True)
    return Table([""], grid.with_remarks([warning]), table.prose)


def _split_at_empty_columns(table: Table, used: list[int]) -> list[Table]:
    """Return a table and the helper tables to the right of it, such as a summary with fewer rows.

    An empty column does not split a table if both sides have just the same rows, or if only one column is left of it.
    """
    groups = [group.tolist() for group in np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)]
    if len(groups[0]) == 1 or len(groups) > _MOST_TABLES_BESIDE:
        return [table]
    sample = table.select(range(min(len(table), SAMPLE_ROWS)))
    lines_filled = {tuple(_cut(sample, group).grid.lines) for group in groups}
    if len(lines_filled) == 1:
        return [table]
    helpers = [replace(_cut(table, group), beside=True) for group in groups[1:]]
    return [_cut(table, groups[0]), *helpers]
