"""The rows of a table that belong to the series, and strict access to their cells."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from srgm.data.series import Array
from srgm.errors import DataError
from srgm.reading.cells.numbers import Numbers, numbers
from srgm.reading.options import Options
from srgm.reading.profile import Profile, first, with_meaning
from srgm.reading.reading import Reading, Role
from srgm.reading.table import Column, Mask, Table
from srgm.reading.vocabulary import SERIES, Meaning, mentions

Positions = NDArray[np.intp]

_MOST_COLUMNS_SEARCHED = 20
_MOST_MARKS = 3  # More different texts than this in place of values are not marks such as "TBD", but a wrong column.


class Remediable(DataError):
    """An error that certain options may mend. They are tried before the user is told of them."""

    def __init__(self, error: DataError, remedies: list[dict[str, Any]]):
        super().__init__(str(error))
        self.remedies = remedies


def unless_left_out(error: DataError, column: Column, is_bad: Mask, options: Options) -> Remediable:
    """Return an error about some cells, with the condition that leaves their rows out."""
    marks = sorted(set(compress(column.cells, is_bad)))
    condition = f"{column.handle}!={'|'.join(marks)}"
    return Remediable(error, [{"where": [*options.where, condition]}] if len(marks) <= _MOST_MARKS else [])


@dataclass(frozen=True)
class Records:
    """Rows that show that time was observed. A row that is not `counted` shows only that, and is no failure."""

    reading: Reading
    table: Table
    counted: Mask

    def __len__(self) -> int:
        return len(self.table)

    def select(self, positions: Sequence[int] | Positions) -> Records:
        """Return only these rows, in this order."""
        return replace(self, table=self.table.select(positions), counted=self.counted[np.asarray(positions, int)])

    def column(self, profile: Profile) -> Column:
        return self.table.columns[profile.position]

    def columns(self, role: Role) -> list[Column]:
        return list(map(self.column, self.reading.columns(role)))

    @property
    def failure_columns(self) -> list[Column]:
        """The columns that record the failures: those of the counts, or else that of the failures' times."""
        return self.columns(Role.COUNT) or [self.time]

    @property
    def time(self) -> Column:
        assert self.reading.time is not None
        return self.column(self.reading.time)

    def numbers(self, column: Column, labels: bool = False) -> Numbers:
        """Parse a column. `labels` allows cells such as "Week 3" and "1:30:00"."""
        return numbers(column, self.reading.decimal or ".", labels)

    def amounts(self, column: Column, labels: bool = False) -> Array:
        """Parse a column that cannot be negative."""
        values = self.numbers(column, labels).values
        column.require(values >= 0, "is negative. Correct it.")
        return values

    @cached_property
    def series_columns(self) -> list[Column]:
        """The columns that tell several series apart, where each has its own run of weeks or of failure numbers."""
        guide = self._guide()
        if guide is None or len(guide.distinct) > 0.8 * len(self):
            return []
        keys = guide.coded[1].astype(np.int64)
        found = []
        for column in self.sorting_columns():
            finer_keys = _combined(keys, column)
            if finer_keys.max() > keys.max():
                found.append(column)
                keys = finer_keys
        every_row_differs = keys.max() + 1 == len(self)
        return found if every_row_differs else []

    def _guide(self) -> Column | None:
        """Return the column that has a different value in each row of one series."""
        reading = self.reading
        if reading.has_lengths:
            return None
        guide = reading.time if reading.counts else first(with_meaning(reading.all_columns, Meaning.INDEX))
        return self.column(guide) if guide else None

    def sorting_columns(self) -> list[Column]:
        """Return the unused columns whose values repeat, those with a header such as "release" first."""
        columns = [self.column(profile) for profile in self.reading.unused_columns if not profile.column.unit]
        columns.sort(key=lambda column: not mentions(column.name, SERIES))
        return [column for column in columns[:_MOST_COLUMNS_SEARCHED] if 1 < len(column.distinct) <= len(self) / 2]

    def steps(self, totals: Array) -> Array:
        """Return what each row adds to a running total, which starts from 0 in each series."""
        steps = np.empty(len(totals))
        for rows in self.series():
            steps[rows] = np.diff(totals[rows], prepend=0)
        return steps

    def series(self) -> list[Positions]:
        """Return the rows of each series. Most tables have only one."""
        keys = np.zeros(len(self), np.int64)
        for column in self.series_columns:
            keys = _combined(keys, column)
        in_order = np.argsort(keys, kind="stable")
        return np.split(in_order, np.flatnonzero(np.diff(keys[in_order])) + 1)


def _combined(keys: NDArray[np.int64], column: Column) -> NDArray[np.int64]:
    """Number the distinct pairs of a key and a cell, from 0."""
    texts, codes = column.coded
    return np.unique(keys * len(texts) + codes, return_inverse=True)[1]
