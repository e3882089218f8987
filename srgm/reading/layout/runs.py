"""Group the rows of a page into runs, and the runs into tables.

A run is some lines of text and the rows of data under them. It starts a table if its text is a new header. Otherwise
it continues the table before it, and its text is a remark, the header again, or data without a value.
"""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from srgm.reading.appearance import is_value
from srgm.reading.grid import Row, cells_down, filled
from srgm.reading.layout.headers import Header, find_header, header_with_values, stripped
from srgm.reading.layout.page import Page, RowKind, is_amount
from srgm.reading.limits import MIN_POINTS, SAMPLE_ROWS

_WORD = r"[^\W\d]{2}"
_SENTENCE = re.compile(rf"{_WORD}.* .*{_WORD}|rows\)")  # A database client ends its output with "(12 rows)".
_SENTENCE_START = 200  # Only this many characters are searched, since a cell may hold a whole log.
_OTHER_SEPARATOR = re.compile(r"[,;\t|]\d")
_PLAIN_NUMBER = re.compile(r"\d{1,15}(?:\.\d+)?")


@dataclass(frozen=True)
class Section:
    """The part of a page that is one table, or several side by side. It holds the positions of rows."""

    header: Header
    data: Sequence[int]
    totals: list[int]


@dataclass(frozen=True)
class _Run:
    """The positions of some lines of text, and of the data and totals under them."""

    text: list[int] = field(default_factory=list)
    data: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    is_apart: bool = False  # Whether a blank line or a total stands between it and the run before.
    header: Header = Header()


def find_sections(page: Page) -> list[Section]:
    """Return the parts of a page that are tables, from top to bottom."""
    first, *others = (_with_header(page, run) for run in _runs(page))
    groups = [[first]]
    for run in others:
        if _starts_table(page, run, first=groups[-1][0], previous=groups[-1][-1]):
            groups.append([])
        groups[-1].append(run)
    sections = _likely_tables(page, [_section(page, runs) for runs in groups])
    return [_without_unlabelled_total(page, section) for section in sections if section.data]


def _stretches(page: Page) -> Iterator[tuple[RowKind, range]]:
    """Yield each stretch of rows that are of one kind."""
    start = 0
    for kind, alike in groupby(page.kinds):
        stop = start + len(list(alike))
        if not (kind is RowKind.BLANK and page.is_double_spaced):
            yield kind, range(start, stop)
        start = stop


def _runs(page: Page) -> list[_Run]:
    runs = [_Run()]
    passed: set[RowKind] = set()  # The kinds of row since the last text or data.
    for kind, positions in _stretches(page):
        if kind is RowKind.TEXT:
            if runs[-1].data:
                runs.append(_Run(is_apart=bool(passed & {RowKind.BLANK, RowKind.TOTAL})))
            runs[-1].text.extend(positions)
            passed.clear()
        elif kind is RowKind.DATA:
            if RowKind.BLANK in passed and runs[-1].data and _start_unlike(page, runs[-1].data[-1], positions[0]):
                runs.append(_Run(is_apart=True))
            runs[-1].data.extend(positions)
            passed.clear()
        else:
            passed.add(kind)
            if kind is RowKind.TOTAL:
                runs[-1].totals.extend(positions)
    return runs


def _start_unlike(page: Page, one: int, other: int) -> bool:
    """Say whether one row starts with a value and the other with a name, as "4,1" and "MTBF,2.5" do.

    That shows nothing where rows usually start with text, since a bug's summary may be "404".
    """
    cells = [page.first_cell(page.rows[one]), page.first_cell(page.rows[other])]
    return page.values_come_first and all(cells) and is_value(cells[0]) != is_value(cells[1])


def _with_header(page: Page, run: _Run) -> _Run:
    header = find_header(page, run.text, run.data)
    if not header.known:
        among_data = header_with_values(page, run.data)
        if among_data.names:
            cut = run.data.index(among_data.positions[0]) + 1
            return replace(run, text=run.text + run.data[:cut], data=run.data[cut:], header=among_data)
    return replace(run, header=header)


def _starts_table(page: Page, run: _Run, first: _Run, previous: _Run) -> bool:
    """Say whether a run starts a table. `first` and `previous` are the first and last runs of the table before it."""
    if not run.data:
        return False
    if not run.header.names:
        return _start_unlike(page, previous.data[-1], run.data[0])
    if run.header.names == first.header.names:
        return _starts_over(page, run, first)
    # A bug without a date can look like a header. So a header must stand apart, or have convincing names.
    is_all_known = run.header.known == len(filled(run.header.names))
    return run.is_apart or run.header.known > first.header.known or (is_all_known and run.header.known > 1)


def _starts_over(page: Page, run: _Run, first: _Run) -> bool:
    """Say whether a repeated header starts a new series, as when week 1 comes again, and not only the next page.

    A single column cannot show which it is, and is taken for a new series. A bug may well be on two pages.
    """
    row = page.rows[run.data[0]]
    if len(row) == 1:
        return True
    earlier = cells_down(page.grid.rows_at(first.data[:SAMPLE_ROWS]), page.left)
    return page.first_cell(row) in earlier and all(map(is_value, filled(row)))


def _section(page: Page, runs: list[_Run]) -> Section:
    """Return runs as one table. Text under its header is data, such as a bug without a date, unless it is a remark."""
    first, *others = runs
    header = first.header
    if not first.data:
        return Section(header, header.below, first.totals)
    typical = page.rows[first.data[0]]
    data = array("i")  # For a million rows, a list would take ten times the memory.
    totals = []
    for run in [replace(first, text=list(header.below)), *others]:
        totals += run.totals
        is_last = not run.data
        if is_last and run.is_apart:
            break
        for position in run.text:
            row = page.rows[position]
            if stripped(row) != header.names and not _is_remark(page, row, typical, is_last):
                data.append(position)
        data.fromlist(run.data)
    return Section(header, data, totals)


def _is_remark(page: Page, row: Row, typical: Row, is_last: bool) -> bool:
    """Say whether a row without values is a remark or a subheading, such as "Phase 2". `typical` is a row of data.

    A remark is a single text. If it could be a mistyped row, it stays among the data, so that it is refused there.
    """
    texts = {" ".join(row)} if page.is_spaced else set(filled(row))
    if len(texts) > 1:
        return False
    text = texts.pop()
    if _OTHER_SEPARATOR.search(text):  # "3;5" among rows such as "2,9"
        return False
    is_sentence = bool(_SENTENCE.search(text[:_SENTENCE_START]))
    if len(filled(typical)) == 1:
        return is_sentence and is_last
    return is_sentence or page.starts_with_value(typical)


def _likely_tables(page: Page, sections: list[Section]) -> list[Section]:
    """Return the sections that are long enough, and are not mere lists of facts such as "Build,42".

    If none is long enough, the likeliest is returned, so that it can be refused for what it lacks.
    """
    long_enough = [section for section in sections if len(section.data) >= MIN_POINTS]
    if not long_enough:
        return [max(sections, key=lambda section: (section.header.known, len(section.data)))]
    tables = [section for section in long_enough if not _is_list_of_facts(page, section)]
    return tables or long_enough


def _is_list_of_facts(page: Page, section: Section) -> bool:
    rows = page.grid.rows_at(section.data[:SAMPLE_ROWS])
    return not section.header.known and not any(map(page.starts_with_value, rows))


def _without_unlabelled_total(page: Page, section: Section) -> Section:
    """Move a last row such as ",18" to the totals, if one of its numbers is the sum or mean of its column."""
    last = page.rows[section.data[-1]]
    if page.first_cell(last) or not all(map(is_amount, filled(last))):
        return section
    rows = page.grid.rows_at(section.data)
    if any(_ends_with_sum_or_mean(cells_down(rows, column)) for column in range(len(last))):
        return Section(section.header, section.data[:-1], [*section.totals, section.data[-1]])
    return section


def _ends_with_sum_or_mean(cells: list[str]) -> bool:
    if len(cells) < MIN_POINTS or not all(map(_PLAIN_NUMBER.fullmatch, cells)):
        return False
    *parts, last = map(float, cells)
    return last == sum(parts) or (last % 1 > 0 and math.isclose(last, sum(parts) / len(parts), rel_tol=0.01))
