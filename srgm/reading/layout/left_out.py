"""Say why each row that is in no table was left out."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from enum import Enum

import numpy as np

from srgm.reading.appearance import is_value
from srgm.reading.grid import Row, filled, has_value
from srgm.reading.layout.headers import stripped
from srgm.reading.layout.page import Page, RowKind
from srgm.reading.layout.runs import Section
from srgm.reading.messages import Remarks

_CELLS_OF_A_FACT = 2  # A label and a value, as in "Build,42".


class _Reason(Enum):
    """Why a row was left out, in the words of the remark."""

    COMMENT = "a comment"
    TOTAL = "a total"
    HEADER = "a repeated header"
    ABOVE = "text above the table"
    AMONG = "a remark among the rows"
    BELOW = "text below the table"


def remarks_on_left_out(page: Page, sections: list[Section]) -> Remarks:
    """Return a remark for each reason. It is a warning if the rows could hold failures."""
    remarks = Remarks()
    for reason, positions in _left_out(page, sections).items():
        places = page.grid.places_at(positions)
        verb = "was" if len(positions) == 1 else "were"
        sentence = f"{places.capitalize()}, {reason.value}, {verb} left out."
        is_doubtful = any(_could_hold_failures(page, row, reason) for row in page.grid.rows_at(positions))
        if is_doubtful:
            sentence += " Check that no failure is recorded there."
        remarks.add(sentence, is_warning=is_doubtful)
    return remarks


def _left_out(page: Page, sections: list[Section]) -> dict[_Reason, list[int]]:
    """Return the positions of the rows that are neither blank, nor data, nor a header, under their reasons."""
    is_left_out = np.ones(len(page.rows), bool)
    for section in sections:
        is_left_out[np.asarray(section.data)] = False
        is_left_out[list(section.header.positions)] = False
    positions = defaultdict(list)
    ends = list(map(_end, sections[:-1]))
    for position in np.flatnonzero(is_left_out).tolist():
        upcoming = bisect_left(ends, position)  # The first section that has not ended yet, or the last one.
        if page.kinds[position] is not RowKind.BLANK:
            positions[_reason(page, position, sections[upcoming], is_first=upcoming == 0)].append(position)
    return positions


def _end(section: Section) -> int:
    """Return the position of a section's last row of data or totals."""
    return max([section.data[-1], *section.totals[-1:]])


def _reason(page: Page, position: int, section: Section, is_first: bool) -> _Reason:
    kind = page.kinds[position]
    if kind is RowKind.COMMENT:
        return _Reason.COMMENT
    if kind is RowKind.TOTAL or position in section.totals[-1:]:  # Only the last total can lack a label.
        return _Reason.TOTAL
    if stripped(page.rows[position]) == section.header.names:
        return _Reason.HEADER
    if position > section.data[-1]:
        return _Reason.BELOW
    if position >= min([section.data[0], *section.header.below[:1]]):
        return _Reason.AMONG
    # Between two tables, text is the title of the second, and values are left over from the first.
    if is_first or kind is RowKind.TEXT:
        return _Reason.ABOVE
    return _Reason.BELOW


def _could_hold_failures(page: Page, row: Row, reason: _Reason) -> bool:
    """Say whether a row that was left out deserves a warning. Above a table, facts such as "Build,42" are usual."""
    if reason is _Reason.ABOVE:
        cells = filled(row)
        is_full_row = len(cells) == page.width and page.width > _CELLS_OF_A_FACT
        return all(map(is_value, cells)) or (is_full_row and has_value(row))
    if reason is _Reason.BELOW:
        return has_value(row)
    return reason is _Reason.AMONG
