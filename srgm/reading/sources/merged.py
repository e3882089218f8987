"""Merged cells. A file keeps their text in the first cell only, though it holds for each row and column they cover."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from srgm.reading.appearance import is_value
from srgm.reading.grid import Grid, Row, cell_at, filled
from srgm.reading.messages import Remark
from srgm.reading.sources.sheet import Cell
from srgm.reading.vocabulary import CATEGORY, ONE_FAILURE, SERIES, Meaning, is_known, is_named, meaning_of, mentions

# It stands under an amount that is merged over several rows. Nobody can tell each row's share, so none is made up.
MERGED = "#merged!"

_NUMBER = re.compile(r"\s*[-+]?\d+(?:[ ,.]\d{3})*(?:[.,]\d+)?\s*")
_HEADER_ROWS = 20  # A header is looked for this far down.
_TIMES = (Meaning.FOUND, Meaning.PERIOD, Meaning.CLOCK, Meaning.GAP, Meaning.TIME)


def unmerged(grid: Grid, ranges: Sequence[tuple[Cell, Cell]]) -> Grid:
    """Copy the text of merged cells into each part, and leave out the rows that only continue the row above."""
    headers = _likely_header(grid.rows)
    rows, from_above = _with_copies(grid.rows, ranges, headers)
    continued = {row for row, columns in from_above.items() if _continues(rows[row], columns, headers)}
    grid = replace(grid, rows=rows, merged=True)
    if not continued:
        return grid
    places = grid.places_at(sorted(continued))
    remark = Remark(f"A row that is merged with the row above it is not counted again: {places}.")
    return grid.select(np.delete(np.arange(len(rows)), sorted(continued))).with_remarks([remark])


def _likely_header(rows: list[Row]) -> Row:
    """Return the row near the top that has the most known names."""
    return max(rows[:_HEADER_ROWS], key=lambda row: sum(map(is_known, row)))


def _with_copies(
    rows: list[Row], ranges: Sequence[tuple[Cell, Cell]], headers: Row
) -> tuple[list[Row], dict[int, set[int]]]:
    """Return the rows with each part of a merged cell filled in, and where each row is merged with a higher one."""
    width = max(map(len, rows))
    rows = list(rows)
    from_above: dict[int, set[int]] = defaultdict(set)
    for first, last in ranges:
        columns = range(first.column, min(last.column + 1, width))
        if first.row >= len(rows) or not columns:  # The range is empty, and lies outside the table.
            continue
        text = cell_at(rows[first.row], first.column)
        beside, below = _texts_of_parts(text, cell_at(headers, first.column))
        for row in range(first.row, min(last.row + 1, len(rows))):
            cells = [*rows[row], *[""] * (width - len(rows[row]))]
            cells[columns.start + 1 : columns.stop] = [beside] * (len(columns) - 1)
            if row > first.row:
                cells[first.column] = below
                from_above[row].update(columns)
            rows[row] = tuple(cells)
    return rows, from_above


def _texts_of_parts(text: str, header: str) -> tuple[str, str]:
    """Return the text for the cells beside and below the first. An amount, such as a count, must not be taken twice."""
    if not _NUMBER.fullmatch(text):
        return text, text
    is_label = meaning_of(header) in (Meaning.PERIOD, Meaning.INDEX) or is_named(header, f"{SERIES}|{CATEGORY}|version")
    return "", text if is_label else MERGED


def _continues(row: Row, from_above: set[int], headers: Row) -> bool:
    """Say whether a row is more of the same bug: it has nothing of its own, or shares the bug's name and its time.

    A merged date alone does not show this, since several bugs may have been found on that day.
    """
    if not filled([text for column, text in enumerate(row) if column not in from_above]):
        return True
    naming_column = next((column for column, header in enumerate(headers) if _names_a_bug(header)), None)
    times = [row[column] for column in from_above if meaning_of(cell_at(headers, column)) in _TIMES]
    return naming_column in from_above and any(text == MERGED or is_value(text) for text in times)


def _names_a_bug(header: str) -> bool:
    """Say whether a column tells one bug from another, as "ID", "Summary" and "Defect" do."""
    if meaning_of(header) in (Meaning.INDEX, Meaning.LABEL):
        return not mentions(header, f"type|{SERIES}")
    return is_named(header, ONE_FAILURE)
