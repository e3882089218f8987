"""Tell a file's format, and return its tables. The option `sheet` is applied here, and nothing is chosen without it."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from srgm.errors import DataError
from srgm.reading import limits
from srgm.reading.grid import FRAME_NAME, Grid, Row, filled
from srgm.reading.layout.find import find_tables
from srgm.reading.limits import check_limit
from srgm.reading.messages import Remark, listed, option, quoted
from srgm.reading.options import Options
from srgm.reading.sources.decoding import as_utf8
from srgm.reading.sources.records import is_json, json_contents
from srgm.reading.sources.text import text_grid
from srgm.reading.sources.workbook import is_workbook, open_workbook, sheet_grid
from srgm.reading.table import Table

_OTHER_FORMATS = {b"%PDF": "a PDF", b"\x1f\x8b": "a compressed file", b"PAR1": "a Parquet file"}
_SHEET_AND_TABLE = re.compile(r"(?P<sheet>.+?)(?::(?P<table>\d+))?", re.DOTALL)


def file_tables(path: Path, options: Options) -> list[Table]:
    """Return the tables of a file, or only those that `options.sheet` names. There is at least one."""
    try:
        if is_workbook(_signature(path)):
            return _workbook_tables(path, options)
        return _text_tables(path, options)
    except OSError as error:
        raise DataError(f"{path.name}: the file cannot be opened ({error.strerror}).") from None
    except MemoryError:
        raise DataError(f"{path.name}: there is too little memory for it. Keep only the data to be fitted.") from None


def frame_tables(frame: pd.DataFrame, options: Options) -> list[Table]:
    """Return the tables of a DataFrame. There is just one, unless its columns have no names."""
    name = FRAME_NAME
    if options.encoding:
        raise options.not_applicable(name, "encoding", "a text file")
    check_limit(name, len(frame), limits.MAX_ROWS, "rows")
    check_limit(name, frame.size, limits.MAX_CELLS, "cells")
    has_header = not pd.api.types.is_integer_dtype(frame.columns)
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):  # The index holds data.
        frame = frame.reset_index(allow_duplicates=True)
    columns = [column.astype(str).where(column.notna(), "").tolist() for _, column in frame.items()]
    rows: list[Row] = list(zip(*columns, strict=True))
    grid = Grid(name, rows, range(1, len(rows) + 1), "row")
    if not has_header:
        return _selected(name, find_tables(grid, options), options)
    if len(columns) > 1:  # In a lone column, an empty row is a missing value.
        grid = grid.without_empty_rows()
    return _selected(name, [Table([_header_text(label) for label in frame.columns], grid)], options)


def _header_text(label: object) -> str:
    """Return a DataFrame's label as text. One with several levels is a tuple."""
    if isinstance(label, tuple):
        return " ".join(map(str, label))
    return str(label)


def _signature(path: Path) -> bytes:
    """Return the first bytes of a file, and refuse a file that is too large or of a format that is not read."""
    check_limit(path.name, path.stat().st_size, limits.MAX_FILE_BYTES, "bytes in a file")
    with path.open("rb") as file:
        signature = file.read(4)
    for start, form in _OTHER_FORMATS.items():
        if signature.startswith(start):
            raise DataError(f"{path.name}: this is {form}. Save the table as plain CSV or xlsx.")
    return signature


def _text_tables(path: Path, options: Options) -> list[Table]:
    content, guess = as_utf8(path.name, path.read_bytes(), options.encoding)
    found = json_contents(path.name, content) if is_json(content) else text_grid(path.name, content, options)
    del content  # It may be a fifth of all the memory in use.
    tables = [found] if isinstance(found, Table) else find_tables(found, options)
    tables = _selected(path.name, tables, options)
    if not guess:
        return tables
    remark = Remark(f"The text is not UTF-8 and was taken as {guess}; {option('encoding')} changes that.")
    return [replace(table, encoding=guess, grid=table.grid.with_remarks([remark])) for table in tables]


def _selected(name: str, tables: list[Table], options: Options) -> list[Table]:
    """Return the tables of anything but a workbook, numbered if there are several, and narrowed by `sheet`."""
    if not any(tables):
        raise DataError(
            f"{name}: there are no rows of data. Give a table with a row for each failure or each period, "
            "and with a number or a date in each row."
        )
    _check_sizes(tables)
    if len(tables) == 1:
        if options.sheet:
            raise options.not_applicable(name, "sheet", "a workbook, or a file with several tables")
        return tables
    tables = [replace(table, sheet=str(number)) for number, table in enumerate(tables, 1)]
    return _table_numbered(options.sheet, tables)


def _workbook_tables(path: Path, options: Options) -> list[Table]:
    if options.encoding:
        raise options.not_applicable(path.name, "encoding", "a text file")
    sheets = open_workbook(path.name, path.read_bytes())
    names = [sheet.name for sheet in sheets]
    wanted = _SHEET_AND_TABLE.fullmatch(options.sheet)
    if wanted:
        chosen = [sheets[_position_of(wanted["sheet"], names, path.name)]]
    else:
        chosen = [sheet for sheet in sheets if sheet.visible]

    tables: list[Table] = []
    for sheet in chosen:
        place = f"{path.name}, sheet {quoted(sheet.name)}"
        try:
            found = find_tables(sheet_grid(place, sheet), options)
            _check_sizes(found)
        except DataError as flaw:
            found = [Table([], Grid(place, [], [], "row"), flaw=flaw)]
        tables += _labelled(found, _handle(sheet.name, names))
        check_limit(path.name, sum(map(_size, tables)), limits.MAX_CELLS, "cells")

    if not tables:
        searched = f"the sheet {quoted(chosen[0].name)}" if wanted else "any visible sheet"
        raise DataError(
            f"{path.name}: there are no rows of data on {searched}. "
            f"Name another with {option('sheet')}. The sheets are: {listed(map(quoted, names))}."
        )
    if wanted and tables[0].grid.rows:  # A sheet that cannot be read has only its flaw to show.
        return _table_numbered(wanted["table"], tables)
    return tables


def _position_of(wanted: str, names: list[str], file_name: str) -> int:
    """Return which sheet is meant. A name comes before a number, since a sheet may be named "2"."""
    folded = [name.strip().casefold() for name in names]
    numbers = [str(number) for number in range(1, len(names) + 1)]
    if wanted in names:
        return names.index(wanted)
    if wanted.casefold() in folded:
        return folded.index(wanted.casefold())
    if wanted in numbers:
        return numbers.index(wanted)
    raise DataError(
        f"{file_name}: there is no sheet {quoted(wanted)}. "
        f"Choose one, as with {option('sheet', names[0])}: {listed(map(quoted, names))}."
    )


def _handle(name: str, names: list[str]) -> str:
    """Return what `sheet` has to say to mean this sheet. Options are stripped, so "Data " may need its number."""
    if _position_of(name.strip(), names, "") != names.index(name):
        return str(names.index(name) + 1)
    return name.strip()


def _labelled(tables: list[Table], sheet: str) -> list[Table]:
    """Give each table of a sheet the value of `sheet` that selects it."""
    if len(tables) == 1:
        return [replace(tables[0], sheet=sheet)]
    return [replace(table, sheet=f"{sheet}:{number}") for number, table in enumerate(tables, 1)]


def _table_numbered(wanted: str | None, tables: list[Table]) -> list[Table]:
    """Return only the table of that number, or all of them if no number is given."""
    if not wanted:
        return tables
    descriptions = []
    for number, table in enumerate(tables, 1):
        if str(number) == wanted:
            return [table]
        headers = listed(map(quoted, filled(table.headers)), 3) or "no header"
        descriptions.append(f"{number} ({headers}; {table.grid.places(table.grid.lines)})")
    raise tables[0].grid.error(
        f"there is no table {quoted(wanted)}. "
        f"Choose one, as with {option('sheet', tables[0].sheet)}: {listed(descriptions)}."
    )


def _check_sizes(tables: list[Table]) -> None:
    """Refuse a table that is too large. It may have another shape than its file, as when it runs across the page."""
    for table in tables:
        check_limit(table.grid.name, len(table.headers), limits.MAX_COLUMNS, "columns")
        check_limit(table.grid.name, len(table), limits.MAX_ROWS, "rows")


def _size(table: Table) -> int:
    return len(table) * len(table.headers)
