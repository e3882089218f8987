"""Choose among the tables of a file, and return its data or a refusal."""

from __future__ import annotations

from dataclasses import replace

from srgm.data.series import FailureData
from srgm.errors import DataError
from srgm.reading.guessing.guess import Guess, guess_for
from srgm.reading.guessing.offers import offers
from srgm.reading.guessing.refusal import refusal_of_one, refusal_of_several
from srgm.reading.languages import words
from srgm.reading.messages import Remark, option, quoted
from srgm.reading.options import Options
from srgm.reading.table import Table


def read_tables(tables: list[Table], options: Options) -> FailureData:
    """Return the data of the one table that holds failures. Refuse, with the readings that work, if that is unclear."""
    guesses = [guess_for(table, options) for table in tables]
    contenders = _contenders(guesses)
    first = contenders[0]
    others = [guess for guess in guesses if guess is not first]

    if any(_is_rival(other, first) for other in contenders[1:]) or any(_is_longer(other, first) for other in others):
        raise refusal_of_several(guesses, contenders)
    if isinstance(first.outcome, DataError):
        raise refusal_of_one(first)
    left_out = [_remark_on(other, first) for other in others]
    return replace(first.outcome, remarks=[*left_out, *first.outcome.remarks]).described()


def _contenders(guesses: list[Guess]) -> list[Guess]:
    """Return the tables whose headers name failures, or else those that can be read at all."""
    named = [guess for guess in guesses if guess.names_failures]
    if named:
        return named
    if len(guesses) == 1:  # Trying its readings would only take time.
        return guesses
    readable = [guess for guess in guesses if offers(guess)]
    return readable or [max(guesses, key=lambda guess: len(guess.table))]


def _is_rival(other: Guess, first: Guess) -> bool:
    """The first table of a page is the one that is meant, unless another is like it. Sheets have no such order."""
    alike = list(map(words, other.table.headers)) == list(map(words, first.table.headers))
    return alike or other.table.grid.name != first.table.grid.name


def _is_longer(other: Guess, first: Guess) -> bool:
    return len(other.table) > len(first.table) and not other.table.beside and bool(offers(other))


def _remark_on(other: Guess, first: Guess) -> Remark:
    """A table below the chosen one may be the rest of it, so to leave it out could change a conclusion."""
    table = other.table
    if table.flaw:
        return Remark(f"Table {quoted(table.sheet)} cannot be read, and was left out. {table.flaw}", is_warning=True)
    lines = table.grid.places(table.grid.lines)
    text = f"There is more than one table. Table {quoted(table.sheet)} ({lines}) was left out."
    if other.names_failures and offers(other):
        return Remark(f"{text} To read it, give {option('sheet', table.sheet)}.", is_warning=True)
    return Remark(text, is_warning=table.grid.name == first.table.grid.name and not table.beside)
