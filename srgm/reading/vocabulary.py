"""What the words in a header mean. To teach the reader a header, add its word to one of the lists here.

Each list is a regular expression whose alternatives are separated by `|`. It is matched against `words(header)`, which
is in lower case, has no digits or punctuation, and is translated into English as far as `languages.py` can.
"""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import lru_cache

from srgm.reading.languages import words


class Meaning(Enum):
    """What a header says that its column holds."""

    UNKNOWN = auto()
    COUNT = auto()  # the failures of each interval
    TOTAL = auto()  # a running total of failures
    GAP = auto()  # the time between failures
    CLOCK = auto()  # time since the start of testing, such as a failure's time
    LENGTH = auto()  # the length of an interval
    TIME = auto()  # some measure of time, which may be any of the three above
    PERIOD = auto()  # the number, name or date of a week, a sprint or the like
    FOUND = auto()  # the date on which a failure was found
    CHANGED = auto()  # when a bug was fixed or last changed, or how many were fixed
    INDEX = auto()  # the number of the row or of the bug
    LABEL = auto()  # a bug's key, type or summary
    INDICATOR = auto()  # whether the row ends in a failure
    OTHER = auto()  # something that is known to be neither a time nor a number of new failures


FAILURE_COUNTS = (Meaning.COUNT, Meaning.TOTAL)
TIMES = (Meaning.GAP, Meaning.CLOCK, Meaning.LENGTH, Meaning.TIME, Meaning.PERIOD, Meaning.FOUND)
NAMES_OF_FAILURES = (*FAILURE_COUNTS, Meaning.GAP, Meaning.CLOCK, Meaning.FOUND)  # Such a column records failures.

CLOCK_UNITS = {
    "milliseconds": "ms|msec|mill?iseconds?",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?",
    "hours": "h|hrs?|hours?",
}
PERIOD_UNITS = {
    "days": "d|days?",
    "weeks": "w|wks?|cw|weeks?",
    "months": "months?",
    "quarters": "q|quarters?",
    "years": "yrs?|years?",
    "sprints": "sprints?",
    "iterations": "iterations?",
    "builds": "builds?",
    "cycles": "cycles?",
}
UNITS = CLOCK_UNITS | PERIOD_UNITS

# Add a word for a failure here, in the singular and in lower case. Its plural is then a header of counts, and it is
# also understood in headers such as "bug id" and "failure time".
ONE_FAILURE = "failure|fault|defect|bug|error|issue|incident|ticket"
SEVERAL_FAILURES = f"(?:{ONE_FAILURE})s|crashes|fails|problems|findings|vulnerabilities"
FAILURES = f"{ONE_FAILURE}|{SEVERAL_FAILURES}"
RUNNING = r"cum\w*|accum\w*|acumul\w*|kum\w*|comul\w*|running|total|overall|to date|so far"
TIME = "time|times|ttf|effort|elapsed|runtime|" + "|".join(CLOCK_UNITS.values())
PERIOD = "period|interval|date|timestamp|datetime|" + "|".join(PERIOD_UNITS.values())
FOUND = (
    "created|creation|create (?:date|time|at)|created(?:at|date|on)|opened|open ?date|date open|reported|report date|"
    "submitted|submit date|submission|found|detected|detection|discovered|discovery|raised|logged|filed|occurred"
)
UPDATED = "changed|changed?(?:date|time)|last change|updated?|modified|delta"
CLOSED = "fixed|closed?|resolved|resolution ?date|corrected|removed|repaired|completed"
# The whole header of a column of closing dates, and of one that counts the closed bugs.
_AROUND_A_DATE = f"(?:(?:fields|cf|last|date|time|timestamp|utc|ts|dt|data|at|on|em|of|{ONE_FAILURE}) ?)*"
CLOSING_DATE = (
    f"{_AROUND_A_DATE}(?:{CLOSED}|closing|closure|(?:resolution|resolve|fix) ?(?=date|time)) ?{_AROUND_A_DATE}"
)
_NOT_CLOSED_COUNT = f"{TIME}|days|rate|ratio|percent|mean|average|not|by|in|tests?|be|plan\\w*|expected|target|due"
_NOT_FAILURES = "points?|stor(?:y|ies)|tasks?|features?|commits?|prs?|pull|requests?"
CLOSED_COUNT = rf"(?!.*\b(?:{_NOT_CLOSED_COUNT}|{_NOT_FAILURES})\b).*\b(?:{CLOSED}|fixes)\b.*"
OPEN_COUNT = f"(?:total |still )?(?:open|unresolved|outstanding)(?: (?:{FAILURES}))?|backlog"
EACH_PERIOD = "this|per|each|new|daily|weekly|monthly"
# The statuses that a bug passes through between "New" and "Closed".
WORKFLOW_STATUS = "(?:un)?confirmed|triaged|assigned|incomplete|needs? ?info|in ?(?:progress|review|test|testing|qa)"
STILL_OPEN = "open|active|known|unresolved|pending"
# The whole header of a number that describes one failure, and so counts nothing.
DETAIL_OF_A_FAILURE = f"(?:(?:{ONE_FAILURE}) )?(?:severity|priority|code|(?:repair|fix) time)(?: level| class)?"
NOT_NEW_FAILURES = (
    "remaining|outstanding|backlog|rate|ratio|percent|intensity|density|mean|average|"
    "expected|predicted|estimated?|fitted|forecast|planned|due|deadline|viewed|merged|reopened|"
    "severity|priority|code|repair|fix|found in"
)
EFFORT = (
    "effort|hours?|hrs|cpu|(?:execution|test|testing|usage|run) time|runtime|"
    "(?:person|man|staff|tester) ?(?:days|hours)|testers|staff|"
    "test ?cases|tests|runs|executed|executions|sessions|transactions|tc"
)
INTERVAL_START = "start|begin|from"
INTERVAL_END = "end|ending|to|until|stop|as of"
# Columns whose values sort the failures of one test, and columns whose values each have a test of their own.
CATEGORY = "severity|priority|component|module|type|category|cause|class|status|tester|team|area|labels?"
SERIES = "series|project|system|data ?set|product|machine|release|application|app|repo|repository"
SEVERITY_LEVEL = "blockers?|critical|major|minor|trivial|cosmetic|high(?:est)?|medium|low(?:est)?|sev"


def has(*word_lists: str) -> str:
    """Return a pattern for any header that has a word from each of the lists."""
    return "".join(rf"(?=.*\b(?:{word_list})\b)" for word_list in word_lists) + ".*"


_ONE = f"(?:{ONE_FAILURE})"
_FAILURE_TIME = f"{_ONE} times?|times? (?:of|at) {_ONE}"

# The first pattern that matches the whole header gives its meaning.
_MEANINGS = [
    (Meaning.UNKNOWN, has("mtbf|mttf|mean time")),  # Some people call each gap so. Others mean an estimate.
    (Meaning.OTHER, has(NOT_NEW_FAILURES)),
    (Meaning.CHANGED, has(f"{UPDATED}|{CLOSED}")),
    (Meaning.OTHER, has(STILL_OPEN, FAILURES)),
    (Meaning.OTHER, "open|version"),
    (Meaning.LABEL, f"(?:{_ONE} )?(?:summary|title|subject|description|short desc|headline|key)|key {_ONE}"),
    (Meaning.LABEL, f"(?:{_ONE}|work ?item) ?type|type {_ONE}"),
    (Meaning.INDEX, f"fn|(?:{_ONE} )?(?:no|nr|num|number|i?id|index)|{_ONE}id|i|row|unnamed|s[lr]? no"),
    (Meaning.INDICATOR, "indicator|type|event|failed|status|censored"),
    (Meaning.GAP, has(r"tbfs?|between|inter ?(?:failure|arrival)\w*|gaps?|since (?:the )?(?:last|prev\w*)")),
    (Meaning.GAP, r"ift?(?: \w+)?"),  # SFRAT's inter-failure time
    (Meaning.GAP, has(f"{_ONE} intervals?|interval length")),
    (Meaning.LENGTH, "it|" + has("length|duration")),
    (Meaning.CLOCK, has(RUNNING, f"{_FAILURE_TIME}|times? to {_ONE}")),
    (Meaning.TOTAL, "cfc|c i|[mn] t"),  # SFRAT's CFC, the Handbook's C(i), and m(t)
    (Meaning.TOTAL, has(RUNNING, f"{FAILURES}|count|fc|found|detected")),
    (Meaning.TOTAL, f"(?:(?:{RUNNING}) ?)+(?:sum)?"),
    (Meaning.CLOCK, r"ft(?: \w+)?"),  # SFRAT's failure time
    (Meaning.CLOCK, has(_FAILURE_TIME)),
    (Meaning.CLOCK, has(RUNNING, f"{TIME}|days")),
    (Meaning.FOUND, has(FOUND)),
    (Meaning.TIME, rf"times? \w+ (?:{FAILURES})"),  # In "time to failures", the failures are not counted.
    (Meaning.COUNT, f"fc|n|n i|kvec|new|counts?|count of .*|freq|frequency|failed|tests? failed|failed tests?|{_ONE}"),
    (Meaning.COUNT, has(f"{SEVERAL_FAILURES}|{_ONE} counts?|(?:no|num|number|n|count) (?:of )?{_ONE}")),
    (Meaning.COUNT, has(FOUND, "per")),
    (Meaning.TIME, "t|t i(?: .*)?|tvec"),
    (Meaning.TIME, has(rf"(?=\w\w)(?:{TIME})")),  # One letter is not enough: a lone "H" or "D" is a covariate.
    (Meaning.PERIOD, has(rf"(?=\w\w)(?:{PERIOD})")),
    (Meaning.COUNT, has(FOUND)),  # This is reached only by a column that holds no dates.
    (Meaning.INDEX, ".* id"),
]


@lru_cache(maxsize=10_000)
def meaning_of(header: str, ruled_out: frozenset[Meaning] = frozenset()) -> Meaning:
    """Return what a header means. Meanings that the column's cells rule out are passed over."""
    whole = words(header)
    before_brackets = words(re.sub(r"[(\[（].*", "", header[:200]))
    # A remark in brackets is usually a unit. It counts from the start only if it changes what the column is.
    decisive_brackets = re.search(rf"\b(?:{RUNNING}|percent|between|n t)\b", whole)
    for text in [whole] if decisive_brackets else [before_brackets, whole]:
        for meaning, pattern in _MEANINGS:
            if meaning not in ruled_out and re.fullmatch(pattern, text):
                return meaning
    return Meaning.UNKNOWN


def is_known(header: str) -> bool:
    """Say whether a header has any meaning to the reader."""
    return meaning_of(header) is not Meaning.UNKNOWN


def is_named(header: str, pattern: str) -> bool:
    """Say whether a pattern matches the whole of a header."""
    return bool(re.fullmatch(pattern, words(header)))


def mentions(header: str, word_list: str) -> bool:
    """Say whether a header has a word from a list."""
    return is_named(header, has(word_list))


def unit_of(header: str) -> str:
    """Return the last unit of time that a header names: "Week (hours)" is in hours."""
    for word in reversed(words(header).split(" per ")[0].split()):
        for unit, spellings in UNITS.items():
            if re.fullmatch(spellings, word):
                return unit
    return ""
