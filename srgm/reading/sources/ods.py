"""The sheets of an ods workbook, read from its XML.

calamine is not used. It makes room for every sheet as soon as it opens the file, so one far cell would end the process.
It also reads an error as 0, and tells nothing of merged cells or hidden rows.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from srgm.reading.appearance import UNSAVED
from srgm.reading.sources.sheet import Cell, Contents, Sheet, cell_text, check_extent, xml_elements

ODS_CONTENT = "content.xml"

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_ERROR_SHOWN = re.compile(r"#[^#\d].*|Err:\d+")  # Such as #DIV/0! and LibreOffice's own Err:502.
_DURATION = re.compile(
    r"(?P<sign>-?)P(?:(?P<days>\d+)D)?T?(?:(?P<hours>\d+)H)?(?:(?P<minutes>\d+)M)?(?:(?P<seconds>[\d.]+)S)?"
)


class _CellRun(NamedTuple):
    """Equal cells side by side, which the file stores once."""

    columns: range
    text: str
    rows_merged: int
    columns_merged: int


@dataclass(frozen=True)
class _RowRun:
    """Equal rows one under another, which the file stores once."""

    rows: range
    cells: list[_CellRun]
    visibility: str | None


def ods_sheets(archive: ZipFile) -> list[Sheet]:
    """Return the sheets of a workbook. Repeated cells are not written out until a sheet is read."""
    sheets = []
    style_shows: dict[str | None, bool] = {}
    runs: list[_RowRun] = []
    row = 0
    for tag, element in xml_elements(archive.open(ODS_CONTENT), "table-row"):
        if tag == "table-row":
            rows = range(row, row + _count(element, "number-rows-repeated"))
            cells = _cell_runs(element)
            if cells:
                runs.append(_RowRun(rows, cells, element.get(f"{_TABLE}visibility")))
            row = rows.stop
        elif tag == "table":
            visible = style_shows.get(element.get(f"{_TABLE}style-name"), True)
            sheets.append(Sheet(element.attrib[f"{_TABLE}name"], visible, partial(_written_out, runs)))
            runs = []
            row = 0
        elif tag == "style":
            style_shows[element.get(f"{_STYLE}name")] = element.find(f"*[@{_TABLE}display='false']") is None
    return sheets


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(_TABLE + attribute, 1)))


def _cell_runs(row: Element) -> list[_CellRun]:
    """Return the cells of a row that hold anything. What a merged cell covers cannot be seen, and is left out."""
    runs = []
    column = 0
    for cell in row:
        columns = range(column, column + _count(cell, "number-columns-repeated"))
        text = _text(cell) if cell.tag == f"{_TABLE}table-cell" else ""
        if text:
            runs.append(
                _CellRun(columns, text, _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned"))
            )
        column = columns.stop
    return runs


def _text(cell: Element) -> str:
    shown = "\n".join(map(_paragraph_text, cell.findall(f"{_TEXT}p")))
    kind = cell.get(f"{_OFFICE}value-type")
    if _ERROR_SHOWN.fullmatch(shown):  # The value that is saved with an error is 0 or empty.
        return shown
    if kind in _VALUE_TYPES:
        attribute, parse = _VALUE_TYPES[kind]
        return cell_text(parse(cell.attrib[_OFFICE + attribute]))
    if f"{_TABLE}formula" in cell.attrib and len(cell) == 0:
        return UNSAVED
    return cell.get(f"{_OFFICE}string-value") or shown


def _paragraph_text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    parts = [element.text or ""]
    for child in element:
        parts += [_paragraph_text(child), child.tail or ""]
    return "".join(parts)


def _duration(text: str) -> timedelta:
    """Read a duration in ISO form, such as PT26H30M00S."""
    match = _DURATION.fullmatch(text)
    if match is None:
        raise ValueError(f"{text} is not a duration.")
    parts = match.groupdict("0")
    sign = -1 if parts.pop("sign") else 1
    return sign * timedelta(**{unit: float(number) for unit, number in parts.items()})


# For each type of cell: the attribute that holds its value, and how to read that.
_VALUE_TYPES: dict[str | None, tuple[str, Callable[[str], object]]] = {
    "float": ("value", float),
    "percentage": ("value", float),
    "currency": ("value", float),
    "date": ("date-value", lambda text: text.removesuffix("T00:00:00")),
    "time": ("time-value", _duration),
    "boolean": ("boolean-value", str.title),
}


def _written_out(runs: list[_RowRun], place: str) -> Contents:
    row_ends = [Cell(run.rows[-1], run.cells[-1].columns[-1]) for run in runs]
    check_extent(place, row_ends)
    width = max((cell.column + 1 for cell in row_ends), default=0)
    rows: list[Sequence[str]] = []
    merged = []
    for run in runs:
        texts = [""] * width
        for cell in run.cells:
            texts[cell.columns.start : cell.columns.stop] = [cell.text] * len(cell.columns)
            first = Cell(run.rows.start, cell.columns.start)
            last = Cell(first.row + cell.rows_merged - 1, first.column + cell.columns_merged - 1)
            if last != first:
                merged.append((first, last))
        rows += [()] * (run.rows.start - len(rows))
        rows += [tuple(texts)] * len(run.rows)
    return Contents(rows, merged, _lines_with(runs, "filter"), _lines_with(runs, "collapse"))


def _lines_with(runs: list[_RowRun], visibility: str) -> frozenset[int]:
    return frozenset(row + 1 for run in runs if run.visibility == visibility for row in run.rows)
