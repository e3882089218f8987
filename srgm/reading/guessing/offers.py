"""The readings that a refusal offers. Each is tried as the user would try it, and offered only if it works."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from srgm.reading.building.build import Built
from srgm.reading.building.records import Remediable
from srgm.reading.guessing import rules
from srgm.reading.guessing.completion import completed
from srgm.reading.guessing.guess import Guess, guess_for, same_data
from srgm.reading.guessing.ranking import allowed, best_first
from srgm.reading.options import Options
from srgm.reading.reading import Reading

MOST_OFFERS = 10
_MOST_READINGS_TRIED = 40
_ROWS_TRIED = 2_000_000  # Fewer readings are tried of a large table, so that a refusal comes in reasonable time.
_MOST_REFUSALS = 2  # A file may raise two questions, such as the order of its dates and which of its series is meant.


def offers(guess: Guess) -> list[Built]:
    """Return the series of each reading that works, best first. If the guess itself works, that is the only one."""
    found: list[Built] = []
    for built in _working(guess, _MOST_REFUSALS):
        if not any(same_data(built.data, other.data) for other in found):
            found.append(built)
    return found[:MOST_OFFERS]


def _working(guess: Guess, refusals_left: int) -> Iterator[Built]:
    if isinstance(guess.outcome, Built):
        yield guess.outcome
    elif refusals_left:
        rows = len(guess.table) + 1  # A table with a flaw may have no rows.
        attempts = min(_MOST_READINGS_TRIED, max(2, _ROWS_TRIED // rows))
        for options in islice(_options_to_try(guess), attempts):
            if options != guess.options:
                yield from _working(guess_for(guess.table, options), refusals_left - 1)


def _options_to_try(guess: Guess) -> Iterator[Options]:
    if isinstance(guess.outcome, Remediable):
        for remedy in guess.outcome.remedies:
            yield Options.of(guess.options.given() | remedy)
        return
    for reading in _plausible(guess):
        for whole in completed(reading, guess.options):
            yield Options.of(guess.options.beside(whole.options()))


def _plausible(guess: Guess) -> list[Reading]:
    """Return the readings that may be right, best first. A user may well follow an offer, so the rest are left out."""
    readings = allowed(guess.candidates, rules.RULES)
    if guess.names_failures:  # The headers or the user say which columns to use, so only their meaning is open.
        columns = {(reading.failure_column, reading.time) for reading in guess.best}
        readings = [reading for reading in readings if (reading.failure_column, reading.time) in columns]
        readings = readings or list(guess.best)  # What the user or a header names is offered even against a rule.
    return _in_turns(list(best_first(readings, rules.RULES)))


def _in_turns(readings: list[Reading]) -> list[Reading]:
    """Give each kind of each column its turn with its best time column, before any gets a second."""
    seen = Counter[object]()
    turns = {}
    for reading in readings:
        use = (reading.kind, reading.failure_column, reading.counts)
        turns[reading] = seen[use]
        seen[use] += 1
    return sorted(readings, key=turns.__getitem__)
