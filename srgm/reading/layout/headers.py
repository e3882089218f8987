"""Find the names of a table's columns in the lines of text above its rows."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from srgm.reading.appearance import is_missing, is_value
from srgm.reading.grid import Row, cell_at, cells_down, filled, filled_widths
from srgm.reading.layout.formats import casre_names, handbook_column, has_r_row_names
from srgm.reading.layout.page import Page, commonest, first_filled
from srgm.reading.limits import SAMPLE_ROWS
from srgm.reading.vocabulary import RUNNING, Meaning, is_known, is_named, meaning_of, mentions

_NEAREST_LINES = 12  # A header is no further than this above its rows.
_FIRST_ROWS = 20  # This many rows show which columns hold values.
_UNIT = re.compile(
    r"""[(\[] .* [)\]]                           # anything in brackets
      | [-#] | pcs | count                       # marks for a plain number
      | h | s | d | ms | min | hrs | (?:second|minute|hour|day|week)s
    """,
    re.VERBOSE,
)
# A name with such a meaning changes the name under it: "Closed" over "Bugs" is no count of new failures.
_QUALIFIERS = (Meaning.OTHER, Meaning.CHANGED, Meaning.FOUND, Meaning.GAP)


@dataclass(frozen=True)
class Header:
    """The names of a table's columns. A table without a header has none."""

    names: tuple[str, ...] = ()
    positions: Sequence[int] = ()  # The rows that gave the names.
    below: Sequence[int] = ()  # The rows of text between those and the first value. They may be data.
    known: int = 0  # How many of the names have a meaning and stand over values.


@dataclass(frozen=True)
class _Body:
    """What the first rows of data show about the header that they need."""

    sample: list[Row]
    width: int  # How many cells are usually filled.
    value_columns: list[int]  # The columns that mostly hold numbers or dates.

    @classmethod
    def of(cls, sample: list[Row]) -> _Body:
        first = sample[:_FIRST_ROWS]
        value_columns = []
        for column in range(max(map(len, first), default=0)):
            if sum(map(is_value, cells_down(first, column))) >= len(first) / 2:
                value_columns.append(column)
        return cls(sample, commonest(filled_widths(first)), value_columns)

    def known(self, names: Row) -> int:
        """Count the names that have a meaning and stand over values."""
        return sum(map(is_known, self.over_values(names)))

    def over_values(self, row: Row) -> list[str]:
        """Return the cells of a line of text that stand over values."""
        return [cell_at(row, column) for column in self.value_columns]


def find_header(page: Page, text: list[int], data: list[int]) -> Header:
    """Return the header of some rows of data. `text` are the positions of the lines of text above them."""
    body = _Body.of(page.grid.rows_at(data[:SAMPLE_ROWS]))
    for find in (_handbook_header, _casre_header, _ordinary_header):
        header = find(page, text, body)
        if header.names:
            return replace(header, known=body.known(header.names))
    return Header()


def header_with_values(page: Page, data: list[int]) -> Header:
    """Return a header that was taken for data because it holds a number, as "week,2024,2025" does.

    It starts with a known name, and the row under it starts with a value.
    """
    for position, next_position in zip(data[:_NEAREST_LINES], data[1:_NEAREST_LINES], strict=False):
        row = page.rows[position]
        column = first_filled(row)
        name = cell_at(row, column)
        if is_value(name):
            break
        is_over_value = is_value(cell_at(page.rows[next_position], column))
        if is_over_value and len(row) >= page.width and is_known(name):  # Looking up a name is slow, so it is last.
            return Header(stripped(row), [position], known=1)
    return Header()


def stripped(row: Row) -> tuple[str, ...]:
    """Return a row's cells without the spaces around them."""
    return tuple(map(str.strip, row))


def _handbook_header(page: Page, text: list[int], body: _Body) -> Header:
    names: dict[int, str] = {}
    positions = []
    for position in text:
        named = handbook_column(page.rows[position])
        if named:
            column, name = named
            names[column] = name
            positions.append(position)
    if not names:
        return Header()
    width = max(map(len, body.sample), default=0)
    return Header(tuple(names.get(column, "") for column in range(width)), positions)


def _casre_header(page: Page, text: list[int], body: _Body) -> Header:
    if text == [0] and body.sample and page.grid.separator:
        return Header(tuple(casre_names(page.rows[0], body.sample)), text)
    return Header()


def _ordinary_header(page: Page, text: list[int], body: _Body) -> Header:
    """Return the header whose main line is the likeliest of those just above the rows."""
    candidates = {}
    for position in text[-_NEAREST_LINES:]:
        row = page.rows[position]
        names = _spaced_names(row, body) if page.is_spaced else _separated_names(row, body)
        if names:
            candidates[position] = stripped(names)
    if not candidates:
        return Header()
    main = _likeliest(candidates, body)
    if page.is_spaced:  # The words of other lines cannot be matched to the columns.
        return Header(candidates[main], text[text.index(main) :])
    return _with_further_lines(page, text, main, body)


def _spaced_names(row: Row, body: _Body) -> Row:
    """Return the words of a line if it has one for each column. Otherwise it is no header, and there are none.

    Over two columns, numpy writes "# week bugs". Over those two and its row names, R writes "week bugs".
    """
    if any(word.count("(") != word.count(")") for word in row):  # "(in days)" is one remark, and not two names.
        return ()
    if row[0] == "#" and len(row) > body.width:
        row = row[1:]
    elif len(row) > 1 and all(map(is_known, row)) and has_r_row_names(row, body.sample):
        row = ("", *row)
    widest = max(filled_widths(body.sample), default=1)
    return row if len(row) in (body.width, widest) else ()


def _separated_names(row: Row, body: _Body) -> Row:
    """Return the cells of a line if they name something over the values, and are more than a title.

    One name is enough in ",bugs", where pandas has left the index without one.
    """
    over_values = body.over_values(row)
    if over_values and all(map(is_missing, over_values)):
        return ()
    names = set(filled(row))
    follows_index = not cell_at(row, 0) and any(map(is_known, names))
    return row if len(names) > 1 or body.width <= 1 or follows_index else ()


def _with_further_lines(page: Page, text: list[int], main: int, body: _Body) -> Header:
    """Return the header that has this main line, and perhaps more lines above and below it."""
    near = text[-_NEAREST_LINES:]
    first = last = main
    names = stripped(page.rows[main])
    if page.grid.separator == "\t" and has_r_row_names(names, body.sample):
        names = ("", *names)
    while last + 1 in near and _continues_header(names, page.rows[last + 1], body):
        last += 1
        names = _joined(_spread(page, names, page.rows[last]), page.rows[last])
    while first - 1 in near:
        longer = _with_line_above(page, page.rows[first - 1], names)
        if longer == names:
            break
        first -= 1
        names = longer
    return Header(names, range(first, last + 1), below=text[text.index(last) + 1 :])


def _likeliest(candidates: Mapping[int, Row], body: _Body) -> int:
    """Return the position of the header's main line.

    It fills most columns, and has the most known names. A line of units such as "days,count" has known names too, but
    it yields to any other line that has one. Names over text count last: they tell "Key,Created" from a bug such as
    "P-1,no date". Of lines that are equally good, the lowest is taken.
    """

    def rank(position: int) -> tuple[bool, int, int, int]:
        names = filled(candidates[position])
        known = body.known(candidates[position])
        if all(_UNIT.fullmatch(name.lower()) for name in names):
            known = min(known, 1) - 1
        return len(names) > body.width / 2, known, sum(map(is_known, names)), position

    return max(candidates, key=rank)


def _continues_header(names: Row, row: Row, body: _Body) -> bool:
    """Say whether a row without values is the header's next line, as ",Found" is under "Week,Defects".

    It has a name over some column of values. A row of data, such as "P-1,Crash,unknown", has other text in a column
    of text.
    """
    has_name_over_values = False
    for column, cell in enumerate(stripped(row)):
        if is_missing(cell):
            continue
        upper = cell_at(names, column)
        is_name = bool(is_known(cell) or _UNIT.fullmatch(cell) or cell == upper)
        if column in body.value_columns:
            has_name_over_values |= is_name
        elif upper and not is_name:
            return False
    return has_name_over_values


def _with_line_above(page: Page, upper: Row, names: tuple[str, ...]) -> tuple[str, ...]:
    """Return the names with those words of the line above that they need."""
    if _is_title(upper, names):
        return names
    needed = []
    for column, word in enumerate(_spread(page, upper, names)):
        needed.append(word if _needs(cell_at(names, column), word, names) else "")
    return _joined(needed, names)


def _is_title(upper: Row, names: Row) -> bool:
    """Say whether the line above a header is one text that starts where the table does.

    Over a single column, "Cumulative" is no title but the first half of the name.
    """
    texts = filled(upper)
    if len(set(texts)) > 1:
        return False
    if len(filled(names)) == 1:
        return not is_named(texts[0], RUNNING)
    return bool(cell_at(upper, first_filled(names)))


def _needs(name: str, word_above: str, names: Row) -> bool:
    """Say whether a name is unclear without the word above it, or is changed by it, as "Defects" is by "Cumulative"."""
    if not is_known(name) or names.count(name) > 1 or _UNIT.fullmatch(name):
        return True
    return mentions(word_above, RUNNING) or meaning_of(word_above) in _QUALIFIERS


def _spread(page: Page, upper: Row, lower: Row) -> list[str]:
    """Copy a name to the right over the names under it. Saved as text, a merged cell has it only in its first part."""
    names = [cell_at(upper, column) for column in range(max(len(upper), len(lower)))]
    if page.grid.merged:  # The workbook knows its merged cells, so an empty one is really empty.
        return names
    for column in range(1, len(names)):
        if not names[column] and cell_at(lower, column) and cell_at(lower, column - 1):
            names[column] = names[column - 1]
    return names


def _joined(upper: list[str], lower: Row) -> tuple[str, ...]:
    """Return two lines of a header as one. A unit goes in brackets: "Time" over "h" is "Time (h)"."""
    names = []
    for column, top in enumerate(upper):
        bottom = cell_at(lower, column)
        if top and _UNIT.fullmatch(bottom):
            names.append(f"{top} ({bottom.strip('()[]')})")
        elif top == bottom:  # This cell is merged over both lines.
            names.append(top)
        else:
            names.append(f"{top} {bottom}".strip())
    return tuple(names)
