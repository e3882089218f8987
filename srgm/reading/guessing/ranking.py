"""What a rule is, and how a list of rules ranks readings. The rules themselves are in `rules/`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from srgm.reading.reading import Reading

Test = Callable[[Reading], bool]
Score = Callable[[Reading], int]  # Higher is better. Most rules only say True or False.


def always(reading: Reading) -> bool:
    return True


def never(reading: Reading) -> bool:
    return False


@dataclass(frozen=True)
class Rule:
    """A way to compare readings. The name of its function is the rule's name, and the docstring is its reason.

    Attributes
    ----------
    score
        Readings with the highest score go on to the next rule. Scores are never added, so only their order matters.
    about
        Whether the rule has an opinion on a reading. It never sets aside any other reading.
    is_sure
        Whether the opinion is beyond doubt. This does not change the ranking. If it is, then a reading that wins gets
        no warning, and one that scores 0 or False is not even offered.
    warning
        It is given if the rule was not sure, and set aside a reading that works and gives other data. It may name
        {column} or {time}. The options of that other reading are added after "If that is wrong, give".
    """

    score: Score
    about: Test
    is_sure: Test
    warning: str

    @property
    def name(self) -> str:
        return self.score.__name__

    def split(self, readings: Sequence[Reading]) -> tuple[list[Reading], list[Reading]]:
        """Return the readings that this rule keeps, and those that it sets aside."""
        scores = {reading: self.score(reading) for reading in readings if self.about(reading)}
        best = max(scores.values(), default=0)
        kept = [reading for reading in readings if scores.get(reading, best) == best]
        return kept, [reading for reading in scores if scores[reading] < best]

    def forbids(self, reading: Reading) -> bool:
        """Say whether a reading cannot be right."""
        return self.about(reading) and not self.score(reading) and self.is_sure(reading)

    def doubts(self, reading: Reading) -> bool:
        """Say whether the user must be warned if this rule decided for a reading."""
        return bool(self.warning) and self.about(reading) and not self.is_sure(reading)


def rule(about: Test = always, is_sure: Test = never, warning: str = "") -> Callable[[Score], Rule]:
    """Return a decorator that makes a `Rule` of a function."""
    return partial(Rule, about=about, is_sure=is_sure, warning=warning)


@dataclass(frozen=True)
class Ranking:
    """The readings that are left after all the rules, and those that each rule set aside."""

    best: Sequence[Reading]
    set_aside: dict[Rule, list[Reading]]


def rank(readings: Sequence[Reading], rules: Sequence[Rule]) -> Ranking:
    """Apply the rules in order. Only the readings that one rule keeps go on to the next."""
    set_aside = {}
    for rule in rules:
        if len(readings) > 1:
            readings, set_aside[rule] = rule.split(readings)
    return Ranking(readings, set_aside)


def allowed(readings: Sequence[Reading], rules: Sequence[Rule]) -> list[Reading]:
    """Return the readings that no rule forbids."""
    return [reading for reading in readings if not any(rule.forbids(reading) for rule in rules)]


def best_first(readings: Sequence[Reading], rules: Sequence[Rule]) -> Iterator[Reading]:
    """Yield all the readings. The later a reading was set aside, the earlier it comes."""
    ranking = rank(readings, rules)
    yield from ranking.best
    for losers in reversed(ranking.set_aside.values()):
        yield from best_first(losers, rules)
