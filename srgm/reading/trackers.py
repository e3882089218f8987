"""What a bug tracker says of a row that is plainly not a failure. Whatever is not listed here stays in.

To teach the reader a new field with values of its own, add a line to `FIELDS`. For another name of a known field, or
another word for a known value, add it to a list below. It then counts in every field that uses the list.
The lists are regular expressions on lower-case words, as in `vocabulary.py`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from srgm.reading.appearance import FLAGS, is_missing
from srgm.reading.languages import words
from srgm.reading.table import Column, Mask, Table
from srgm.reading.vocabulary import is_named, mentions
from srgm.reading.where import Condition, parts

# Headers
_ITEM = "(?:issue|ticket|work ?item|item|task|bug|defect)"
TYPE = rf"(?:fields |cf )?(?:{_ITEM} ?)?(?:type|kind)(?: name)?|type {_ITEM}|tracker"
OUTCOME = r"(?:fields )?(?:(?:bug|issue|defect) )?(?:resolution|status|state)(?: name| reason)?|(?:resolved )?reason"
LABELS = r"labels?(?: names?)?|tags"
KEY = r"(?:(?:issue|bug|defect|ticket) )?(?:key|i?id|number|no)|key (?:issue|ticket)"
PROJECT = "(?:team )?project(?: key| name| id)?|product|repo(?:sitory)?(?: name)?|series"
IS_FAILURE = "is (?:bug|defect|failure)|failed"  # A row with "no" or 0 here is not a failure.
# A row with anything in one of these columns is not a failure. Jira's "Pull request" only links a bug to its fix, so
# these are matched against the header as it is written.
MARKERS = {
    r"pull_request(?:[._/]\w+)?|is_?(?:pull_?request|pr)|pullRequest": "pull request",
    r"(?:_links\.)?closed_as_duplicate_of": "duplicate",
}
# Fields that lie inside another field of a JSON record, and the header that each is given.
NESTED_FIELDS = {
    ("_links", "closed_as_duplicate_of"): "closed_as_duplicate_of",  # GitLab
    ("status", "statusCategory"): "status category",  # Jira
    ("status", "is_closed"): "status is closed",  # Redmine
}

# Values
BUG = r"(?:.* )?(?:bugs?|bugfix|defects?|failures?|faults?|crash|regression|incident)(?: .*)?|error"
WORK = (
    r"(?:user )?stor(?:y|ies)|(?:sub ?|sous |technical |tech )?tasks?|epics?|improvements?|enhancements?|"
    r"(?:new )?features?(?: requests?| new)?|wish|spike|initiative|chore|(?:product )?backlog item|"
    r"(?:change|pull|merge|service) request|pr|dependency upgrade|test (?:case|plan|suite|set|execution)|"
    r"proposal|suggestion|idea|refactor(?:ing)?|tech(?:nical)? debt|umbrella|brainstorming"
)
DISCUSSION = "documentation|docs?|question|discussion"
NOT_VALID = (
    r"duplicated?|dup|invalid|rejected|spam|not an? (?:bug|defect|problem|issue|error)|notabug|no bug|false positive|"
    r"not applicable|"
    r"works ?for ?me|(?:cannot|can ?t|can not|could not|unable to) reproduce|(?:not|non|un) ?reproducible|not repro|"
    r"(?:works|working) as (?:designed|intended|expected)|as designed|by design|user error"
)
STATUS = "(?:fields )?(?:(?:bug|issue|defect) )?(?:status|state)(?: name| reason| category)?"
CLOSED_FLAG = "(?:status )?is closed"
# "To Do" and "Won't Do" lose their "do", which languages.py drops as a Portuguese article.
IS_OPEN = (
    r"(?:re ?)?open(?:ed)?|new|to|todo|backlog|active|assigned|(?:un)?confirmed|acknowledged|triaged?|feedback|blocked|"
    r"in (?:progress|review|test|testing|qa|development)|on hold|pending|waiting.*|ready for .*|not fixed|.* failed|"
    "abert[oa]|abiert[oa]|aperto|ouvert|offen|открыта?"
)
IS_CLOSED = (
    "closed|done|resolved|fixed|verified|completed|released|deployed|cancell?ed|obsolete|not planned|"
    f"won ?t(?: fix)?|wontfix|{NOT_VALID}"
)
PASSED = "pass|passed|success|ok|info|debug"
END_OF_TEST = "end|(?:test|observation) end|end of (?:the )?(?:test|testing|observation)|no failure|censored"

# What may stand before a value, as in "type: feature" or "Closed (duplicate)".
_PREFIX = re.compile(r"^(?:(?:type|kind|status|resolution|category|closed|issue|[a-z]) )?(?:(?:resolved|verified) )?")
_ISSUE_OR_PULL_REQUEST = re.compile(r"/(?:issues|pulls?|merge_requests)/\d+/?$")
_FEW_VALUES = 15  # A column with more distinct values than this does not sort rows into types.


@dataclass(frozen=True)
class Field:
    """A tracker's field, and those of its values that mean "not a failure"."""

    header: str
    values: str
    # These count only if some row of the column says bug. In a log of defects they may be types of defect.
    values_beside_bugs: str = ""
    # A column of any name is this field too, if its few values include one of each of these.
    recognised_by: tuple[str, ...] = ()
    # Whether a row stays in if another of its labels, or its type, says bug.
    yields_to_bug: bool = False


_TYPE_FIELD = Field(
    TYPE,
    WORK,
    values_beside_bugs=f"{DISCUSSION}|requirement|tests?|support|request",
    recognised_by=("bug|defect|failures?|error", WORK),
)
FIELDS = [
    _TYPE_FIELD,
    Field("(?:bug )?severity", "enhancement|feature"),  # Bugzilla and Mantis
    Field(f"{OUTCOME}|category", "enhancements?|feature requests?", yields_to_bug=True),  # in place of a type
    Field(LABELS, WORK, values_beside_bugs=DISCUSSION, yields_to_bug=True),
    Field(f"{OUTCOME}|{LABELS}", NOT_VALID, recognised_by=("duplicate",)),
    Field("(?:test )?result", f"{PASSED}|skipped|not run", recognised_by=(PASSED, "fail|failed|failure|error")),
    Field("event(?: type)?", END_OF_TEST),
]


def rows_that_are_not_failures(table: Table, conditions: Sequence[Condition]) -> Iterator[tuple[str, Mask]]:
    """Yield each label for which rows are left out, with those rows. A value that `where` asks for stays in."""
    yield from _marked_rows(table)
    for field in FIELDS:
        stays = rows_called_bugs(table, conditions) if field.yields_to_bug else np.zeros(len(table), bool)
        for column in _columns_of(field, table):
            texts, codes = column.coded
            pattern = _values_left_out(field, column)
            labels = np.array([_label(text, pattern, column, conditions) for text in texts], object)
            for label in sorted(set(labels) - {""}):
                yield label, (labels == label)[codes] & ~stays


def _marked_rows(table: Table) -> Iterator[tuple[str, Mask]]:
    """Yield the rows that a flag or their own address shows to be no failures."""
    for column in table.columns:
        for header, label in MARKERS.items():
            if re.fullmatch(header, column.name, re.IGNORECASE):
                yield label, column.where(_is_set)
        if _is_own_address(column):
            yield "pull request", column.where(re.compile(r"/(?:pulls?|merge_requests)/\d+/?$").search)
        if is_named(column.name, IS_FAILURE):
            yield f"not {column.name}", column.where(_is_false)


def _is_set(cell: str) -> bool:
    return not is_missing(cell) and cell != "{}" and not _is_false(cell)


def _is_false(cell: str) -> bool:
    return FLAGS.get(cell.lower()) == 0


def _is_own_address(column: Column) -> bool:
    """Tell each row's own web address from a link to something else, such as Bugzilla's `url`."""
    if is_named(column.name, "(?:html|web) url"):
        return True
    if not mentions(column.name, "url|link"):
        return False
    are_addresses = all(map(_ISSUE_OR_PULL_REQUEST.search, column.distinct))
    return are_addresses and any("/issues/" in cell for cell in column.distinct)


def _columns_of(field: Field, table: Table) -> list[Column]:
    named = table.matching(field.header)
    if not field.recognised_by:
        return named
    others = [column for column in table.columns if column not in named and not is_named(column.name, LABELS)]
    return named + [column for column in others if _shows(column, field.recognised_by)]


def _shows(column: Column, patterns: tuple[str, ...]) -> bool:
    """Say whether a column has few values, some of them repeated, and among them one for each pattern."""
    values = set(column.sample)
    if len(values) >= min(_FEW_VALUES, len(column.sample)) or mentions(column.name, "summary|title|subject"):
        return False
    return all(any(is_named(value, pattern) for value in values) for pattern in patterns)


def _values_left_out(field: Field, column: Column) -> str:
    if field.values_beside_bugs and bug_labels(column):
        return f"{field.values}|{field.values_beside_bugs}"
    return field.values


def _label(cell: str, pattern: str, column: Column, conditions: Sequence[Condition]) -> str:
    """Return the part of a cell that fits the pattern, or an empty string."""
    for part in parts(cell):
        fits = re.fullmatch(pattern, _PREFIX.sub("", words(part)))
        if fits and not any(condition.asks_for(column, part) for condition in conditions):
            return part[:40].casefold()
    return ""


def open_and_closed_rows(table: Table) -> tuple[Mask, Mask]:
    """Return the rows whose status plainly says open, and those whose status plainly says closed."""
    is_open = np.zeros(len(table), bool)
    is_closed = np.zeros(len(table), bool)
    for column in table.matching(STATUS):
        is_open |= column.where(lambda cell: is_named(cell, IS_OPEN))
        is_closed |= column.where(lambda cell: is_named(cell, IS_CLOSED))
    for column in table.matching(CLOSED_FLAG):
        is_open |= column.where(_is_false)
        is_closed |= column.where(_is_set)
    return is_open & ~is_closed, is_closed


def says_bug(label: str) -> bool:
    return is_named(label, BUG) and not is_named(label, NOT_VALID)


def bug_labels(column: Column) -> list[str]:
    """Return the values of a column that say bug."""
    return sorted({part for cell in column.distinct for part in parts(cell) if says_bug(part)})


def columns_marking_bugs(table: Table) -> list[Column]:
    """Return the types and labels in which some row says bug, or else any column that sorts bugs from the rest."""
    known = _columns_of(_TYPE_FIELD, table) + table.matching(LABELS)
    marking = list(filter(bug_labels, known))
    if marking:
        return marking
    return [column for column in table.columns if _shows(column, ("bugs?|defects?",))]


def rows_called_bugs(table: Table, conditions: Sequence[Condition]) -> Mask:
    """Return the rows whose type or label says bug, or is one that `where` asks for."""
    rows = np.zeros(len(table), bool)
    for column in columns_marking_bugs(table):
        rows |= column.where(lambda cell: any(map(says_bug, parts(cell))))
        for condition in conditions:
            if column in condition.columns and not condition.negated:
                rows |= condition.rows
    return rows


def may_mix_bugs_with_other_work(table: Table) -> bool:
    """Say whether the rows are of several sorts, although no header speaks of failures."""
    if any(says_bug(header) or mentions(header, "severity|errors?") for header in table.headers):
        return False
    from_github = bool(table.matching("labels?|(?:html |web )?url"))
    return from_github or any(map(_sorts_rows, table.columns))


def _sorts_rows(column: Column) -> bool:
    values = set(column.sample)
    has_few_values = 1 < len(values) <= min(_FEW_VALUES, len(column.sample) / 2)
    return has_few_values and not any(value[0].isdigit() for value in values)
