"""Read failure data from the files that people have. docs/input.md shows each form.

    bytes -> grids -> tables -> candidate readings -> one reading -> records -> series
        sources/  layout/       guessing/                        building/

Only `guessing/` decides what a column holds. What it decides is a `Reading`, which options can state in full.
"""

from __future__ import annotations

import logging
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from srgm.data import shipped
from srgm.data.series import FailureData
from srgm.errors import DataError
from srgm.reading.building.build import describe, extent
from srgm.reading.building.window import Numbering, windowed
from srgm.reading.groups import read_groups
from srgm.reading.guessing.choose import read_tables
from srgm.reading.messages import Remark, Remarks, quoted
from srgm.reading.options import Options
from srgm.reading.sources.load import file_tables, frame_tables
from srgm.reading.table import Table

Source: TypeAlias = str | Path | pd.DataFrame
SeriesName: TypeAlias = tuple[str, str]  # the project, and the series within it

# What `read_many` takes from a folder.
_DATA_SUFFIXES = ".csv .tsv .txt .dat .json .jsonl .ndjson .xlsx .xlsm .xlsb .xls .ods".split()  # noqa: SIM905
_NOT_DATA = (".", "~$", "readme", "licen", "copying")


def read(
    source: Source,
    *,
    kind: str | None = None,
    time_column: str | int | None = None,
    count_column: str | int | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    where: str | Sequence[str] | None = None,
    all_rows: bool | str | None = None,
    start: float | str | date | None = None,
    end: float | str | date | None = None,
    period: str | None = None,
    covariates: str | Sequence[str] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    length_column: str | int | None = None,
    effort_column: str | int | None = None,
    closed_column: str | int | None = None,
) -> FailureData:
    """Read failure data from a file, a DataFrame or the name of a shipped data set.

    The file may be a text table, a workbook (xlsx, xlsb, xls or ods) or a bug tracker's JSON. It may hold failure
    times, times between failures, counts, running totals, or one row per bug. Most files need no option. If a
    file can be read in several ways, the error shows each of them with its options. The command `srgm read` shows
    how a file is read.

    Parameters
    ----------
    source : str, pathlib.Path or pandas.DataFrame
        The file, the table, or a name from `srgm.datasets()`.
    kind : {"gaps", "times", "counts", "cumulative", "events"}, optional
        What the numbers are: times between failures, failure times, failures per interval, running totals, or one
        row per failure in any order.
    time_column : str or int, optional
        The column of times or dates, by its header or by its number from 1.
    count_column : str, int or list, optional
        The column of counts or totals. Several columns, in a list or as "Critical+Major", are added up.
    sheet : str or int, optional
        The sheet of a workbook, or one of several tables in a text file, by name or by number from 1.
    where : str or list of str, optional
        Conditions that a row must all meet, such as "Priority=Critical|Blocker", "Component!=Docs",
        "Summary~crash" (contains) or "url!~/pull/" (does not contain).
    all_rows : bool, optional
        Also count stories, pull requests, duplicates and other rows that are plainly not failures.
    start, end : float, str or datetime.date, optional
        The first and last time or period, as the file writes it. For dated rows, write YYYY-MM-DD. An `end`
        inside the data cuts them there, and a later one adds time without failures.
    period : {"day", "week", "month"}, optional
        The period in which dated rows are counted. The default suits the span of the dates.
    covariates : str or list of str, optional
        Columns that measure the testing in each interval, to keep in `data.covariates`.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year in dates such as 01/02/26.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file, such as "cp1251". By default it is detected.
    length_column : str or int, optional
        In a table of counts, the column of interval lengths. They are added up to give the time.
    effort_column : str or int, optional
        In a table of counts, the column of testing effort, to keep in `data.effort`.
    closed_column : str or int, optional
        The column of closing dates or, in a table of counts, of corrected faults. It gives the open bugs, and is
        usually found without this option. Give "none" to use no such column.

    Returns
    -------
    FailureTimes or FailureCounts
        The data. Their `notes` say how they were read, and their `options` state that reading in full. Their
        `warnings` list each doubt that could change a conclusion, so look at them.

    Raises
    ------
    DataError
        If the source is not usable as failure data, or if it can be read in several ways. Its `readings` are the sets
        of options that work.

    See Also
    --------
    read_many : Read several series at once.

    Examples
    --------
    >>> import pathlib, srgm
    >>> _ = pathlib.Path("weekly.csv").write_text("week,failures\\n1,9\\n2,5\\n3,2\\n")
    >>> data = srgm.read("weekly.csv")
    >>> data
    FailureCounts(16 failures in 3 intervals, end 3)
    >>> data.options
    {'kind': 'counts', 'time_column': 'week', 'count_column': 'failures'}
    """
    given = {name: value for name, value in locals().items() if name != "source"}
    options = Options.of(given)
    if _is_shipped(source):
        return _logged(_shipped(str(source), options))
    return _logged(read_tables(_tables(source, options), options))


def read_many(
    source: Source | Sequence[Source], *, by: str | int | None = None, **options: Any
) -> dict[tuple[str, str], FailureData]:
    """Read several series of failure data at once.

    Parameters
    ----------
    source : str, pathlib.Path, pandas.DataFrame or list of these
        A long table with a column `series` and perhaps a column `project`, a folder of data files, or anything
        that `read` takes. Several sources may be given in a list, or in one string with commas between them.
    by : str or int, optional
        A column such as "Priority". Each of its values gives a series, as if it had been chosen with `where`. A bug
        with several versions or components counts under each. The series with most failures comes first.
    **options
        The options of `read`. They apply to every series.

    Returns
    -------
    dict
        Each series under the key (project, series). A file or a data set is its own project.

    Raises
    ------
    DataError
        If any series cannot be read, or if two have the same name.

    See Also
    --------
    read : Read one series.

    Examples
    --------
    >>> import srgm
    >>> list(srgm.read_many(["tandem", "ntds"]))
    [('tandem', 'tandem'), ('ntds', 'ntds')]
    """
    checked = Options.of(options)
    found: dict[SeriesName, FailureData] = {}
    sources = list(_each_source(source))
    for number, one in enumerate(sources, 1):
        name = f"table_{number}" if isinstance(one, pd.DataFrame) else Path(str(one)).stem
        for key, data in _each_series(name, one, checked) if by is None else _each_group(name, one, str(by), checked):
            if key in found:
                raise DataError(f"Two series are named {quoted(key[1])}. Rename one of them.")
            found[key] = _logged(data)
    if not sources:
        raise DataError(f"There is no data file in {source!s}. Give files, a folder of them, or data sets' names.")
    return found


def _logged(data: FailureData) -> FailureData:
    logging.getLogger("srgm").info("%s", data.source)
    return data


def _is_shipped(source: Source) -> bool:
    """A file in the current folder comes before a data set of the same name."""
    return isinstance(source, str | os.PathLike) and not os.path.isfile(source) and str(source) in shipped.entries()


def _tables(source: Source, options: Options) -> list[Table]:
    if isinstance(source, pd.DataFrame):
        return frame_tables(source, options)
    if not isinstance(source, str | os.PathLike):
        raise DataError(
            f"Cannot read a {type(source).__name__}. Give a path, a DataFrame or a data set's name; "
            "for plain numbers, use srgm.FailureTimes or srgm.FailureCounts."
        )
    path = os.path.expanduser(source)
    if os.path.isfile(path):
        return file_tables(Path(path), options)
    problem = "is a folder" if os.path.isdir(path) else "is not a file"
    raise DataError(
        f"{str(source)!r} {problem}. Give the path of a file, or the name of a data set. "
        f"{shipped.suggestions(str(source))}"
    )


def _shipped(name: str, options: Options) -> FailureData:
    for given in options.given().keys() - {"start", "end", "all_rows"}:
        raise options.not_applicable(name, given, "a file, not a shipped data set")
    whole = shipped.dataset(name)
    has_numbered_periods = whole.kind == "counts" and np.array_equal(whole.times, np.arange(len(whole)) + 1)
    numbering = Numbering(zero=whole.offset - 1, step=1) if has_numbered_periods else Numbering()

    remarks = Remarks([Remark(whole.source)])
    data = windowed(whole, options, numbering, name, remarks)
    if not data.failures:
        raise DataError(
            f"{name}: there is no failure between the start and the end. Give an earlier start or a later end."
        )
    if data.end < whole.end:
        remarks.note(f"That leaves {extent(data)}.")
    return describe(data, options.given(), remarks)


def _each_source(source: Source | Sequence[Source]) -> Iterator[Source]:
    if isinstance(source, list | tuple):
        for one in source:
            yield from _each_source(one)
    elif not isinstance(source, str | os.PathLike):
        yield source
    elif os.path.isdir(os.path.expanduser(source)):
        yield from filter(_is_data_file, sorted(Path(source).expanduser().iterdir()))
    elif isinstance(source, str) and "," in source and not os.path.isfile(os.path.expanduser(source)):
        yield from _each_source([name.strip() for name in source.split(",") if name.strip()])
    else:
        yield source


def _is_data_file(path: Path) -> bool:
    return path.is_file() and path.suffix.lower() in _DATA_SUFFIXES and not path.name.lower().startswith(_NOT_DATA)


def _each_series(name: str, source: Source, options: Options) -> Iterator[tuple[SeriesName, FailureData]]:
    if _is_shipped(source):
        yield (name, name), _shipped(str(source), options)
        return
    tables = _tables(source, options)
    long_tables = [table for table in tables if table.called("series")]
    if len(long_tables) != 1:
        yield (name, name), read_tables(tables, options)
        return
    for key, rows in _rows_by_series(long_tables[0]).items():
        table = long_tables[0].select(rows)
        named = replace(table, grid=replace(table.grid, name=f"{table.grid.name}, series {quoted(key[1])}"))
        yield key, read_tables([named], options)


def _each_group(name: str, source: Source, by: str, options: Options) -> Iterator[tuple[SeriesName, FailureData]]:
    if _is_shipped(source):
        raise DataError(f"{name} is a shipped data set, which has no column to group by. Give a file.")
    for value, data in read_groups(_tables(source, options), by, options).items():
        yield (name, value), data


def _rows_by_series(table: Table) -> dict[SeriesName, list[int]]:
    series = table.called("series")[0]
    projects = (table.called("project") or [series])[0]
    series.require(series.where(bool), "is blank. Name the series of every row.")
    rows = defaultdict(list)
    for row, (project, own) in enumerate(zip(projects.cells, series.cells, strict=True)):
        rows[project or own, own].append(row)
    return rows
