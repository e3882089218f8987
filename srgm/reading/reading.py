"""A reading: one complete statement of what a table holds. It is the result of guessing, and the input of building."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum
from functools import cached_property
from typing import Any

from srgm.reading.profile import Content, Profile, first
from srgm.reading.table import NO_COLUMN, Table
from srgm.reading.vocabulary import FAILURE_COUNTS


class Kind(StrEnum):
    """The kinds of data, as the option `kind` names them."""

    COUNTS = "counts"
    CUMULATIVE = "cumulative"
    GAPS = "gaps"
    TIMES = "times"
    EVENTS = "events"


SEPARATE_VALUES = (Kind.COUNTS, Kind.GAPS)  # These are added up. Running totals and failure times are sums already.

KIND_DESCRIPTIONS = {
    Kind.COUNTS: "failures in each interval",
    Kind.CUMULATIVE: "running totals of failures",
    Kind.GAPS: "times between failures",
    Kind.TIMES: "failure times",
    Kind.EVENTS: "one failure per row",
}


class Role(Enum):
    """What a column is used for. The values describe the roles to the user."""

    TIME = "time"
    LENGTH = "interval lengths"
    START = "interval starts"
    COUNT = "counts"
    INDICATOR = "failure indicator"
    EFFORT = "testing effort"
    CLOSED = "closed bugs"


@dataclass(frozen=True, eq=False)
class Reading:
    """The table, the kind of data, the role of each column that is used, and how dates and numbers are written."""

    table: Table
    kind: Kind
    roles: Mapping[Profile, Role]
    time_is_given: bool = False  # Whether the user named the time column.
    date_order: str = ""  # This is empty unless dates are written like 01/02/26.
    decimal: str = ""  # This is empty unless a number has a point or a comma in it.

    def column(self, role: Role) -> Profile | None:
        """Return the column that has a role, if there is one."""
        return first(self.columns(role))

    def columns(self, role: Role) -> tuple[Profile, ...]:
        """Return all the columns that have a role."""
        return tuple(column for column, own in self.roles.items() if own is role)

    @cached_property
    def time(self) -> Profile | None:
        """The column that gives the time, whether as times, dates or lengths."""
        return first(self.columns(Role.TIME) + self.columns(Role.LENGTH))

    @cached_property
    def counts(self) -> tuple[Profile, ...]:
        """The columns of counts or totals, which are added up. There are none if each row is one failure."""
        return self.columns(Role.COUNT)

    @cached_property
    def failure_column(self) -> Profile:
        """The column that records the failures: that of the counts, or else that of the failures' times."""
        column = self.column(Role.COUNT) or self.time
        assert column is not None
        return column

    @property
    def all_columns(self) -> list[Profile]:
        return self.failure_column.all_columns

    @property
    def unused_columns(self) -> list[Profile]:
        return [column for column in self.all_columns if column not in self.roles]

    @property
    def has_named_counts(self) -> bool:
        """Whether the counts come from one column, whose header says that it holds them."""
        return len(self.counts) == 1 and self.failure_column.meaning in FAILURE_COUNTS

    @property
    def has_lengths(self) -> bool:
        return Role.LENGTH in self.roles.values()

    @property
    def is_dated(self) -> bool:
        return self.time is not None and self.time.content is Content.DATES

    @property
    def lists_dated_failures(self) -> bool:
        """Whether each row is one failure with its date, as in a tracker's export."""
        return self.is_dated and not self.counts

    @property
    def time_of_counts(self) -> Profile | None:
        """The time column of a table of counts. Other tables have none."""
        return self.time if self.counts else None

    def options(self) -> dict[str, Any]:
        """Return the options of `srgm.read` that state this reading.

        Interval starts and a failure indicator need no option: their headers attach them to the time column.
        """
        options = {"sheet": self.table.sheet, "kind": self.kind.value}
        if len(self.table.columns) > 1:
            options |= self._column_options()
        options |= {"date_order": self.date_order, "decimal": self.decimal, "encoding": self.table.encoding}
        return {name: value for name, value in options.items() if value}

    def _column_options(self) -> dict[str, Any]:
        time = self.time.column.handle if self.time else NO_COLUMN
        options: dict[str, Any] = {"length_column" if self.has_lengths else "time_column": time}
        for name, role in ("count_column", Role.COUNT), ("effort_column", Role.EFFORT), ("closed_column", Role.CLOSED):
            handles = [profile.column.handle for profile in self.columns(role)]
            options[name] = handles[0] if len(handles) == 1 else "+".join(map(str, handles))
        return options

    def columns_used(self) -> str:
        """Return a phrase such as `time from "week", counts from "failures"`."""
        phrases = []
        for role in Role:
            labels = [profile.column.label for profile in self.columns(role)]
            if labels:
                phrases.append(f"{role.value} from {' + '.join(labels)}")
        return ", ".join(phrases)
