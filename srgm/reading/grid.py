"""Rows of text cells, as a file has them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from srgm.errors import DataError
from srgm.reading.appearance import is_value
from srgm.reading.messages import Remark, listed

Row = Sequence[str]

FRAME_NAME = "DataFrame"  # A DataFrame has no file name, so messages use this one.


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of text cells, with what is needed to say where each came from."""

    name: str  # The file and perhaps its sheet, for messages.
    rows: list[Row]
    lines: Sequence[int] | NDArray[np.int_]  # The number of each row in the file.
    row_word: str = "line"  # What the file calls a row: a line, a row, a record or a column.
    separator: str | None = None  # Only a text file has one. It is "" if the file has a single column.
    hidden: frozenset[int] = frozenset()  # The lines that a spreadsheet's filter hides.
    merged: bool = False  # Whether merged cells are known, and their text was copied into each part.
    remarks: tuple[Remark, ...] = ()  # What there is to say about the file so far.

    def select(self, positions: Sequence[int] | NDArray[np.intp]) -> Grid:
        """Return the grid of only these rows, in this order."""
        positions = np.asarray(positions, int)
        return replace(self, rows=self.rows_at(positions.tolist()), lines=np.asarray(self.lines, int)[positions])

    def without_empty_rows(self) -> Grid:
        return self.select([position for position, row in enumerate(self.rows) if any(row)])

    def rows_at(self, positions: Iterable[int]) -> list[Row]:
        return [self.rows[position] for position in positions]

    def with_remarks(self, remarks: Iterable[Remark]) -> Grid:
        """Return the same grid with more remarks."""
        return replace(self, remarks=(*self.remarks, *remarks))

    def places(self, lines: Iterable[int]) -> str:
        """Return a phrase such as "line 4" or "lines 1-3, 9"."""
        distinct = np.unique(list(lines))
        runs = np.split(distinct, np.flatnonzero(np.diff(distinct) > 1) + 1)
        spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
        plural = "s" if len(distinct) > 1 else ""
        return f"{self.row_word}{plural} {listed(spans, 6)}"

    def places_at(self, positions: Sequence[int] | NDArray[np.intp]) -> str:
        """Return such a phrase for the rows at some positions."""
        return self.places(self.lines[position] for position in positions)

    @property
    def name_in_sentence(self) -> str:
        """A file's name can stand alone in a sentence, but a DataFrame needs an article."""
        return f"the {self.name}" if self.name == FRAME_NAME else self.name

    def error(self, problem: str, line: int | None = None) -> DataError:
        """Return an error whose message starts with the file's name, and with the line if one is given."""
        if line is None:
            return DataError(f"{self.name}: {problem}")
        return DataError(f"{self.name}, {self.row_word} {line}: {problem}")


def filled(row: Row) -> list[str]:
    """Return the cells of a row that hold anything."""
    return [cell.strip() for cell in row if cell.strip()]


def has_value(row: Row) -> bool:
    """Say whether any cell looks like a number or a date."""
    return any(map(is_value, filled(row)))


def cell_at(row: Row, position: int) -> str:
    """Return one cell, which is empty if the row is too short to have it."""
    return row[position].strip() if position < len(row) else ""


def cells_down(rows: Iterable[Row], position: int) -> list[str]:
    """Return the cells of one column."""
    return [cell_at(row, position) for row in rows]


def filled_widths(rows: Iterable[Row]) -> list[int]:
    """Return how many cells of each row hold anything."""
    return [len(filled(row)) for row in rows]
