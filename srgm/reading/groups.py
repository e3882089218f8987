"""One series for each value of a column, such as each priority, component or version."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from srgm.data.series import FailureData
from srgm.errors import DataError
from srgm.reading.grid import filled
from srgm.reading.guessing.choose import read_tables
from srgm.reading.messages import option
from srgm.reading.options import Options
from srgm.reading.table import Table
from srgm.reading.where import conditions_on, parts, rows_meeting

MOST_GROUPS = 200  # A column with more values than this, such as a summary, does not sort bugs into groups.
BLANK = "(blank)"


def read_groups(tables: list[Table], by: str, options: Options) -> dict[str, FailureData]:
    """Return the series of each value that has failures, the largest first."""
    # All groups share the reading of the whole. A table of several series, each with its own time, has no whole.
    with suppress(DataError):
        options = Options.of(read_tables(tables, options).options)
    having_column = [table for table in tables if table.called(by) and options.sheet in ("", table.sheet)]
    table = (having_column or tables)[0]

    groups = {}
    for name, condition in _condition_of_each_group(table, by, options).items():
        data = read_tables(tables, replace(options, where=(*options.where, condition)))
        if data.failures:
            groups[name] = data
    return dict(sorted(groups.items(), key=lambda group: -group[1].failures))


def _condition_of_each_group(table: Table, by: str, options: Options) -> dict[str, str]:
    """Return the `where` condition that selects each group, by the group's name."""
    columns = table.called(by) or [table.named(by, "by")]
    values = _values(table, by, options)
    if len(values) > MOST_GROUPS:
        raise table.grid.error(
            f"{columns[0].label} has {len(values):,} different values, and the limit is {MOST_GROUPS} groups. "
            f"Give a column such as the priority, or choose fewer rows with {option('where')}."
        )
    # Only a name can stand for several columns, as with Jira's labels. Otherwise a number is safer than any header.
    column = by if len(columns) > 1 else columns[0].position + 1
    return {value or BLANK: f"{column}={'|'.join(cells)}" for value, cells in _cells_by_value(values).items()}


def _cells_by_value(values: list[str]) -> dict[str, list[str]]:
    """A cell such as "parser metadata" is a list if each of its words also stands alone in the column."""
    lists = [value for value in values if " " in value and set(value.split()) <= set(values)]
    cells = {value: [value] for value in values if value not in lists}
    for cell in lists:
        for word in cell.split():
            cells[word].append(cell)
    return cells


def _values(table: Table, by: str, options: Options) -> list[str]:
    """Return the values in the rows that the user chose. Those that differ only in case are one value."""
    chosen = table.select(np.flatnonzero(rows_meeting(conditions_on(table, options), table)))
    spellings: dict[str, str] = {}
    for cells in dict.fromkeys(zip(*(column.cells for column in chosen.called(by)), strict=True)):
        values = filled([value for cell in cells for value in parts(cell)])
        for value in values or [""]:
            spellings.setdefault(value.casefold(), value)
    return list(spellings.values())
