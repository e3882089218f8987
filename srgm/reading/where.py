"""The option `where`: conditions such as Priority=Critical|Blocker, and the rows that meet them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from srgm.reading.messages import Remarks, counted, listed, option, quoted
from srgm.reading.options import Options
from srgm.reading.table import Column, Mask, Table

_CONDITION = re.compile(r"(?P<column>.*?[^<>!=~])(?P<operator>!=|!~|==?|~)(?P<values>.*)", re.DOTALL)
_VERSION = re.compile(r"\S*\d\.\w\S*")
_LONGEST_LIST = 2000  # characters. A longer cell is a description, and not a list of labels or versions.


@lru_cache(maxsize=10_000)
def parts(cell: str) -> tuple[str, ...]:
    """Return the values of a cell that may hold several, such as labels, components or versions."""
    cell = cell[:_LONGEST_LIST]
    names_in_json = re.findall(r"""["']name["']: *["']([^"']*)""", cell)
    values = [value.strip(" '\"[]") for value in names_in_json or re.split(r"[,;|\n]", cell)]
    return tuple(piece for value in values for piece in _versions(value))


def _versions(value: str) -> list[str]:
    """Spaces separate only versions: "10.4.2 10.5.1" is two values, but "Network Client" and "1.0 beta" are one."""
    words = value.split()
    return words if sum(bool(_VERSION.fullmatch(word)) for word in words) > 1 else [value]


def _comparable(text: str) -> str:
    """Return text without the differences that a user does not mean: case, spacing, and 2.0 for 2."""
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(text.casefold().split()))


@dataclass(frozen=True)
class Condition:
    """One condition on a table. It has several columns if they share a name, as Jira's labels do."""

    text: str
    columns: list[Column]
    values: list[str]
    contains: bool
    negated: bool

    def matches(self, cell: str, value: str) -> bool:
        if self.contains:
            return value.casefold() in cell.casefold()
        return _comparable(value) in map(_comparable, [cell, *filter(None, parts(cell))])

    def asks_for(self, column: Column, cell: str) -> bool:
        """Say whether the user named this very value of this column."""
        own_column = any(own.position == column.position for own in self.columns)
        return own_column and any(self.matches(cell, value) for value in self.values)

    def rows_with(self, value: str) -> Mask:
        found = [column.where(lambda cell: self.matches(cell, value)) for column in self.columns]
        if value:
            return np.any(found, axis=0)
        return np.all(found, axis=0)  # A row is blank only if all the columns are.

    @cached_property
    def rows(self) -> Mask:
        """The rows that meet the condition."""
        found = np.any([self.rows_with(value) for value in self.values], axis=0)
        return ~found if self.negated else found


def conditions_on(table: Table, options: Options) -> list[Condition]:
    """Return the user's conditions, having checked that some row meets each."""
    conditions = [_parsed(table, text) for text in options.where]
    for condition in conditions:
        if not condition.rows.any():
            raise table.grid.error(f"no row meets {quoted(condition.text)}. The values are {_values(condition)}.")
    return conditions


def rows_meeting(conditions: Sequence[Condition], table: Table) -> Mask:
    return np.all([np.ones(len(table), bool), *(condition.rows for condition in conditions)], axis=0)


def _parsed(table: Table, text: str) -> Condition:
    match = _CONDITION.fullmatch(text)
    if not match:
        raise table.grid.error(
            f"{quoted(text)} is not a condition. Write it like {option('where', 'Priority=Critical|Blocker')}. "
            'In place of =, write != for "is not", ~ for "contains" and !~ for "does not contain".'
        )
    name = match["column"].strip()
    columns = table.called(name) or [table.named(name, "where")]
    values = [value.strip().strip("'\"") for value in match["values"].split("|")]
    return Condition(text, columns, values, contains="~" in match["operator"], negated="!" in match["operator"])


def _values(condition: Condition) -> str:
    commonest = Counter(cell for column in condition.columns for cell in column.cells).most_common()
    return listed((quoted(cell) for cell, _ in commonest), 12)


def explain(condition: Condition, remarks: Remarks) -> None:
    """Say how many rows a condition left out, and warn where it may not do what the user meant."""
    remarks.note(f"The condition {quoted(condition.text)} left out {counted(int((~condition.rows).sum()), 'row')}.")
    column = condition.columns[0]
    for value in filter(None, condition.values):
        if not condition.rows_with(value).any():
            remarks.warn(f"No row has {quoted(value)} in {column.label}, whose values are {_values(condition)}.")
        if not condition.negated:
            _warn_of_words(condition, value, remarks)


def _warn_of_words(condition: Condition, value: str, remarks: Remarks) -> None:
    """Warn of rows that were left out although the value is a word in their cell, as "UI" is in "UI Core"."""
    word = re.compile(rf"(?<![\w.]){re.escape(value)}(?!\w|\.\w)", re.IGNORECASE)
    for column in condition.columns:
        left_out = column.where(word.search) & ~condition.rows
        if left_out.any():
            example = column.cells[int(np.argmax(left_out))]
            remarks.warn(
                f"The condition left out {counted(int(left_out.sum()), 'row')} in which {column.label} contains "
                f"{quoted(value)} as a word, such as {quoted(example)}. To keep such rows, give "
                f"{option('where', f'{column.handle}~{value}')}."
            )
            return
