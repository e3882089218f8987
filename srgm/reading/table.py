"""A table of named columns. Neither a table nor a column is ever changed."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from srgm.errors import DataError
from srgm.reading.appearance import UNSAVED, is_missing
from srgm.reading.grid import Grid, Row, cells_down
from srgm.reading.limits import SAMPLE_ROWS
from srgm.reading.messages import counted, listed, option, quoted
from srgm.reading.vocabulary import is_named, unit_of

Mask = NDArray[np.bool_]

NO_COLUMN = "none"  # As the value of `time_column`, this says that each row is one unit of time.
UNSAVED_FORMULA = "a formula with no saved value. Open the workbook in a spreadsheet program, and save it."

# What is ignored when a user names a column, from the strictest comparison to the most lenient.
_IGNORED_IN_NAMES = (
    r"(?!)",  # nothing but the case
    r"[\s_-]",  # spaces, and the marks that stand for them
    r"[\s_-]|[(\[].*",  # also what is in brackets
    r"[\s_-]|.*[(\[]|[)\]]",  # also what is outside the brackets
)


@dataclass(frozen=True, eq=False)
class Table:
    """One table of a file."""

    headers: Sequence[str]  # A column without a header has an empty one.
    grid: Grid  # Only the rows of data.
    prose: str = ""  # What the file says above the table.
    totals: Sequence[Row] = ()  # The rows of totals that were left out of it.
    sheet: str = ""  # The value of the option `sheet` that selects just this table, if the file needs one.
    beside: bool = False  # Whether it stands to the right of another table, as a helper table does.
    encoding: str = ""  # The encoding, if it had to be guessed.
    flaw: DataError | None = None  # Why the table cannot be read in any way, such as a row with too many cells.
    parent: Table | None = None  # The table that these rows were selected from.

    def __len__(self) -> int:
        return len(self.grid.rows)

    @cached_property
    def columns(self) -> list[Column]:
        return [Column(self, position) for position in range(len(self.headers))]

    @property
    def whole(self) -> Table:
        """The table with all the rows that the file has."""
        return self if self.parent is None else self.parent

    def select(self, positions: Sequence[int] | NDArray[np.intp]) -> Table:
        """Return the table of only these rows, in this order."""
        if np.array_equal(positions, np.arange(len(self))):
            return self
        return replace(self, grid=self.grid.select(positions), parent=self.whole)

    def called(self, wanted: str) -> list[Column]:
        """Return the columns of that name, or else the column of that number."""
        for ignored in _IGNORED_IN_NAMES:
            target = re.sub(ignored, "", wanted).casefold()
            found = [column for column in self.columns if re.sub(ignored, "", column.name).casefold() == target]
            if target and found:
                return found
        return [column for column in self.columns if str(column.position + 1) == wanted]

    def matching(self, pattern: str) -> list[Column]:
        """Return the columns whose whole header fits a pattern of words."""
        return [column for column in self.columns if is_named(column.name, pattern)]

    def named(self, wanted: str, option_name: str) -> Column:
        """Return the one column that an option means."""
        found = self.called(wanted)
        if len(found) != 1:
            names = (f"{column.position + 1} {quoted(column.name)}" for column in self.columns)
            raise self.grid.error(
                f"no single column is named {quoted(wanted)}. Give a name or a number as {option(option_name)}. "
                f"The columns are: {listed(names)}."
            )
        return found[0]

    def places(self, rows: Mask) -> str:
        """Return a phrase such as "2 rows (lines 4, 9)"."""
        lines = np.asarray(self.grid.lines)[rows].tolist()
        return f"{counted(len(lines), 'row')} ({self.grid.places(lines)})"


@dataclass(frozen=True)
class Column:
    """One column of a table. Its cells are copied out of the rows only when they are asked for."""

    table: Table
    position: int

    @cached_property
    def name(self) -> str:
        return " ".join(self.table.headers[self.position].split())

    @property
    def label(self) -> str:
        """How a message refers to the column."""
        return quoted(self.name) if self.name else f"column {self.position + 1}"

    @cached_property
    def handle(self) -> str | int:
        """What an option has to say to mean this column: its name if that is unique and easy to type."""
        easy = re.fullmatch(r"""[^"$`\\!%=~+,;|\[-][^"$`\\!%=~+,;|]{0,58}""", self.name) and self.name.isprintable()
        if easy and self.name.lower() != NO_COLUMN and self.table.called(self.name) == [self]:
            return self.name
        return self.position + 1

    @cached_property
    def unit(self) -> str:
        """The unit of time that the header names, or an empty string."""
        return unit_of(self.name)

    @cached_property
    def cells(self) -> list[str]:
        rows = self.table.grid.rows
        try:
            return list(map(str.strip, map(itemgetter(self.position), rows)))
        except IndexError:  # Some row is too short, so the slower way is needed.
            return cells_down(rows, self.position)

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that hold anything."""
        cells = cells_down(self.table.grid.rows[:SAMPLE_ROWS], self.position)
        return [cell for cell in cells if not is_missing(cell)]

    @cached_property
    def coded(self) -> tuple[list[str], NDArray[np.int32]]:
        return coded(self.cells)

    @property
    def distinct(self) -> list[str]:
        return self.coded[0]

    def where(self, test: Callable[[str], object]) -> Mask:
        """Return which cells pass a test, which is run once for each distinct text."""
        texts, codes = self.coded
        return np.array([bool(test(text)) for text in texts], bool)[codes]

    def error(self, row: int, problem: str, if_blank: str = "Fill it in, or remove the row.") -> DataError:
        """Return an error about one cell. `problem` goes on from it, as in 'line 3: "x" in "week" <problem>'."""
        text = self.cells[row]
        if text == UNSAVED:
            message = f"the cell in {self.label} is {UNSAVED_FORMULA}"
        elif text:
            message = f"{quoted(text)} in {self.label} {problem}"
        else:
            message = f"the cell in {self.label} is blank. {if_blank}"
        return self.table.grid.error(message, self.table.grid.lines[row])

    def require(self, holds: Mask, problem: str) -> None:
        """Refuse the first cell for which something does not hold."""
        if not holds.all():
            raise self.error(int(np.argmin(holds)), problem)


def coded(texts: Iterable[str]) -> tuple[list[str], NDArray[np.int32]]:
    """Return the distinct texts, and which of them each one is. What recurs then has to be parsed only once."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(numbers.__getitem__, texts), np.int32)
    return list(numbers), codes
