"""The text of a refusal: what is wrong, the first rows of the table, and the readings that work."""

from __future__ import annotations

from srgm.errors import DataError
from srgm.reading.appearance import UNSAVED
from srgm.reading.building.build import Built
from srgm.reading.grid import cells_down
from srgm.reading.guessing.guess import Guess, Unclear
from srgm.reading.guessing.offers import offers
from srgm.reading.messages import counted, flags, keywords, listed, option, printable, quoted
from srgm.reading.options import Options
from srgm.reading.profile import Content, with_content, with_meaning
from srgm.reading.reading import KIND_DESCRIPTIONS, Reading
from srgm.reading.table import UNSAVED_FORMULA, Table
from srgm.reading.vocabulary import Meaning

# The size of the excerpt, which should fit a terminal.
_ROWS_SHOWN = 4
_COLUMNS_SHOWN = 8
_CELL_WIDTH = 20


def refusal_of_one(guess: Guess) -> DataError:
    """Return the error for a table that was not read."""
    found = offers(guess)
    lead = str(guess.outcome)
    if isinstance(guess.outcome, Unclear):
        verdict = f"can be read in {len(found)} ways" if len(found) > 1 else "was not read"
        lead = f"{guess.table.grid.name} {verdict}. {_cause(guess)}"
    return _refusal(lead, guess, found)


def refusal_of_several(guesses: list[Guess], contenders: list[Guess]) -> DataError:
    """Return the error for a file in which several tables may be the one that is meant."""
    found = [built for guess in guesses for built in offers(guess)]
    sheets = {guess.table.sheet for guess in contenders} | {built.reading.table.sheet for built in found}
    names = listed(quoted(guess.table.sheet) for guess in guesses if guess.table.sheet in sheets)
    file = contenders[0].table.grid.name.partition(", sheet ")[0]
    return _refusal(f"{file} has several tables: {names}. Choose one with {option('sheet')}.", contenders[0], found)


def _refusal(lead: str, guess: Guess, found: list[Built]) -> DataError:
    paragraphs = [lead, "The first rows are:", _excerpt(guess.table)] if len(guess.table) else [lead]
    if found:
        first = _added(found[0], guess.options)
        paragraphs.append(
            "Each line below is a set of options that works. Find the line with the right result, and add its options:"
        )
        paragraphs.append(_offer_lines(found, guess.options))
        paragraphs.append(f"In Python or in a notebook, write the first as {keywords(first)}.")
    return DataError("\n\n".join(paragraphs), readings=[built.options for built in found])


def _cause(guess: Guess) -> str:
    for column in guess.table.columns:
        if not column.sample and UNSAVED in column.cells:
            return f"A cell in {column.label} is {UNSAVED_FORMULA}"
    if guess.is_supported:
        return _difference(guess.best[0], guess.best[1])

    dates = [column.column.label for column in with_content(guess.columns, Content.DATES)]
    if guess.options.kind == "gaps" and dates:
        return f"{dates[0]} holds dates, and not lengths of time. Leave out {option('kind', 'gaps')}."
    if with_meaning(guess.columns, Meaning.LABEL, Meaning.CHANGED) and not with_meaning(guess.columns, Meaning.FOUND):
        advice = "There is no creation date. Export the bugs again, with Created or Opened."
        if dates:
            advice += f" If the dates in {listed(dates, 3)} are when each bug was found, give {option('time_column')}."
        return advice
    return (
        "The headers do not show which columns hold the times and the new failures. "
        f"Name them with {option('time_column')} and {option('count_column')}."
    )


def _difference(one: Reading, other: Reading) -> str:
    """Say what the file leaves open between its two best readings."""
    label = one.failure_column.column.label
    if one.date_order != other.date_order:
        return "No date shows whether the day or the month comes first."
    if one.decimal != other.decimal:
        return "No number shows whether the decimal mark is a point or a comma."
    if one.failure_column is not other.failure_column:
        return f"Both {label} and {other.failure_column.column.label} may record the failures, and they do not agree."
    return f"It is not clear whether the numbers in {label} are separate values or running totals."


def _excerpt(table: Table) -> str:
    rows = table.grid.rows[:_ROWS_SHOWN]
    if any(table.headers):
        rows = [table.headers, *rows]
    columns = []
    for position in range(min(len(table.headers), _COLUMNS_SHOWN)):
        cells = list(map(_shortened, cells_down(rows, position)))
        columns.append([cell.ljust(max(map(len, cells))) for cell in cells])
    lines = ["  " + "  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    if len(table.headers) > _COLUMNS_SHOWN:
        lines.append(f"  The other columns are: {listed(map(_shortened, table.headers[_COLUMNS_SHOWN:]))}.")
    return "\n".join(lines)


def _shortened(cell: str) -> str:
    return printable(cell if len(cell) <= _CELL_WIDTH else cell[: _CELL_WIDTH - 3] + "...")


def _added(built: Built, options: Options) -> dict[str, object]:
    """Return those options of a reading that the user has not given already."""
    given = options.given()
    return {name: value for name, value in built.options.items() if given.get(name) not in (value, [value])}


def _offer_lines(found: list[Built], options: Options) -> str:
    commands = [flags(_added(built, options)) for built in found]
    width = max(map(len, commands))
    lines = []
    for command, built in zip(commands, found, strict=True):
        data = built.data
        end = f"on {data.date(data.end)}" if data.calendar else f"at {data.end:.6g} {data.unit}".strip()
        result = f"{KIND_DESCRIPTIONS[built.reading.kind]}: {counted(data.failures, 'failure')}, ending {end}"
        lines.append(f"  {command.ljust(width)}    {result}")
    return "\n".join(lines)
