"""From JSON to a table with a row for each record and a column for each field."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import chain, zip_longest
from typing import Any

from srgm.errors import DataError
from srgm.reading import limits
from srgm.reading.grid import Grid, Row
from srgm.reading.limits import check_limit
from srgm.reading.sources.pages import Export, is_column, is_named_columns, read_export, remarks_on_completeness
from srgm.reading.sources.text import check_row_lengths
from srgm.reading.table import Table
from srgm.reading.trackers import NESTED_FIELDS
from srgm.reading.vocabulary import Meaning, meaning_of

_JSON_START = re.compile(
    rb"""
    (?: \s* (?://|```) .*+ )*+            # comments, or the fence around JSON that was pasted from Markdown
    \s* (?: \{ \s* ["'}]                  # an object
          | \[ \s* [\[{\]]                # a list of objects or lists
          | \[ [-+eE\d\s.,]++ \] \s* $    # a list of numbers, and not a header such as "[1] Week"
        )
    """,
    re.VERBOSE,
)
# The fields that stand for a whole object, such as a label, a user or a version. The last three are GraphQL's lists.
_NAMING_FIELDS = ("name", "title", "login", "displayName", "value", "key", "nodes", "edges", "node")
_AZURE_PREFIX = re.compile(r"^(?:System|Microsoft\.VSTS\.\w+)\.")


def is_json(content: bytes) -> bool:
    return bool(_JSON_START.match(content))


def json_contents(file_name: str, content: bytes) -> Table | Grid:
    """Return a table if the JSON names its columns, and otherwise a grid in which tables are still to be found."""
    name = f"{file_name} (JSON)"
    try:
        export = read_export(name, content)
        records = [item for item in export.items if isinstance(item, dict)]
        if not records:
            return _grid_of_values(name, export.items)
        if len(records) < len(export.items):
            raise DataError(f"{name}: this mixes records with other values. Give a list of issues, or export as CSV.")
        names = [key for key, value in records[0].items() if is_column(value)]
        # Single values beside the lists, such as a title, are not data. A page continues the lists of the one before.
        if names and (len(records) == 1 or all(map(is_named_columns, records))):
            return _table_of_columns(name, names, records)
        return _table_of_records(name, export)
    except RecursionError:
        raise DataError(f"{name}: this is nested too deeply. Give a list of issues.") from None


def _grid_of_values(name: str, items: list[Any]) -> Grid:
    check_limit(name, len(items) - 1, limits.MAX_ROWS, "rows")
    rows = [item if isinstance(item, list) else [item] for item in items]
    check_row_lengths(name, rows)
    return _grid(name, rows)


def _table_of_columns(name: str, headers: list[str], pages: list[dict[str, Any]]) -> Table:
    columns = [[value for page in pages for value in page.get(header, [])] for header in headers]
    _check_size(name, max(map(len, columns)), len(columns))
    return Table(headers, _grid(name, zip_longest(*columns)))


def _table_of_records(name: str, export: Export) -> Table:
    records = [_with_nested_fields(_flattened(record)) for record in export.items]
    keys = list(dict.fromkeys(chain.from_iterable(records)))  # in the order in which they first occur
    _check_size(name, len(records), len(keys))
    headers = [_AZURE_PREFIX.sub("", key) for key in keys]
    grid = _grid(name, (map(record.get, keys) for record in records))
    if Meaning.FOUND in map(meaning_of, headers):  # In a table of counts, a "total" is not a number of records.
        grid = grid.with_remarks(remarks_on_completeness(export))
    return Table(headers, grid)


def _check_size(name: str, rows: int, columns: int) -> None:
    check_limit(name, columns, limits.MAX_COLUMNS, "columns")
    check_limit(name, rows, limits.MAX_ROWS, "rows")
    check_limit(name, rows * columns, limits.MAX_CELLS, "cells")


def _grid(name: str, values: Iterable[Iterable[Any]]) -> Grid:
    rows: list[Row] = [tuple(map(_text, row)) for row in values]
    return Grid(name, rows, range(1, len(rows) + 1), "record")


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """Bring up the fields that Jira and Azure DevOps keep one level down."""
    fields = record.get("fields")
    if isinstance(fields, dict):
        flat = record | fields
        del flat["fields"]
        return flat
    return record


def _with_nested_fields(record: dict[str, Any]) -> dict[str, Any]:
    for (outer, inner), header in NESTED_FIELDS.items():
        value = record.get(outer)
        if isinstance(value, dict) and inner in value:
            record = record | {header: value[inner]}
    return record


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if not isinstance(value, dict):
        return str(value)
    for key in _NAMING_FIELDS:
        if key in value:
            return _text(value[key])
    return "yes" if any(value.values()) else ""  # Of GitHub's "pull_request", it matters only that it is there.
