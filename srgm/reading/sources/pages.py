"""The pages of a JSON export: the records in them, and what the API says around the records."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from srgm.errors import DataError
from srgm.reading import limits
from srgm.reading.appearance import is_value
from srgm.reading.limits import check_limit
from srgm.reading.messages import Remarks, quoted
from srgm.reading.vocabulary import Meaning, meaning_of

_BETWEEN_PAGES = re.compile(r"(?:[\s,]++|(?://|```).*+)*+")  # also a comment, or Markdown's fence
_CHUNK_BYTES = 1_000_000

# The names under which APIs put their records.
_WRAPPERS = {"issues", "bugs", "items", "data", "value", "results", "records", "rows", "nodes", "edges"}
# The names under which they say how many there are: Jira, GitHub and Redmine, GraphQL, its search, and Bugzilla.
_TOTALS = ("total", "total_count", "totalCount", "issueCount", "total_matches")
_PAGE_SIZES = (20, 30, 50, 100)  # What GitLab, GitHub, gh and Jira give unless they are asked for more.

_ERROR_TEXTS = ("errorMessages", "errors", "message", "error")
_ERROR_FIELDS = {
    *_ERROR_TEXTS,
    *("warningMessages", "status-code"),  # Jira
    *("documentation_url", "status"),  # GitHub
    *("type", "path", "locations", "extensions"),  # GraphQL
    "error_description",  # GitLab
    *("code", "documentation"),  # Bugzilla
    *("$id", "typeName", "typeKey", "errorCode", "eventId"),  # Azure DevOps
}


@dataclass(frozen=True)
class Export:
    """The contents of some pages."""

    items: list[Any]  # Records, or else rows or single values.
    envelopes: list[dict[str, Any]] = field(default_factory=list)  # For each page, the fields around its records.


def read_export(name: str, content: bytes) -> Export:
    """Return what a JSON file holds, whether as one list, as pages one after another, or as a record on each line."""
    _check_size(name, content)
    pages = list(islice(_parsed(name, content.decode()), limits.MAX_ROWS + 2))  # More would be refused anyway.
    if len(pages) == 1 and isinstance(pages[0], list):  # The pages, or the records, are in one outer list.
        pages = pages[0]
    check_limit(name, len(pages) - 1, limits.MAX_ROWS, "rows")
    _refuse_api_errors(name, pages)
    return _unwrapped(pages)


def _check_size(name: str, content: bytes) -> None:
    """Count the parts of the JSON before it is parsed, since a part can take 60 times more memory than it has bytes."""
    containers = 0
    separators = 0
    for syntax in _outside_strings(content):
        containers += syntax.count(b"[") + syntax.count(b"{")
        separators += syntax.count(b",") + syntax.count(b":")
    check_limit(name, separators, limits.MAX_CELLS, "names and values in JSON")
    check_limit(name, containers - 1, limits.MAX_ROWS, "lists and objects in JSON")


def _outside_strings(content: bytes) -> Iterator[bytes]:
    """Yield the JSON without its strings, a piece at a time."""
    content = content.replace(b"\\\\", b"").replace(b'\\"', b"")
    quotes = 0
    for start in range(0, len(content), _CHUNK_BYTES):
        parts = content[start : start + _CHUNK_BYTES].split(b'"')
        yield b"".join(parts[quotes % 2 :: 2])
        quotes += len(parts) - 1


def _parsed(name: str, text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(strict=False)
    position = _skip_gap(text, 0)
    while position < len(text):
        try:
            page, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            problem = f"this JSON is damaged or incomplete ({error.msg})"
            raise DataError(f"{name}, line {error.lineno}: {problem}. Export it again.") from None
        except ValueError:
            raise DataError(f"{name}: this JSON is damaged (a number is too long). Export it again.") from None
        yield page
        position = _skip_gap(text, position)


def _skip_gap(text: str, position: int) -> int:
    gap = _BETWEEN_PAGES.match(text, position)
    assert gap is not None  # The pattern matches an empty gap too.
    return gap.end()


def _refuse_api_errors(name: str, pages: list[Any]) -> None:
    for number, page in enumerate(pages, 1):
        message = _error_text(page) if isinstance(page, dict) else ""
        if message:
            which = "the last page" if number == len(pages) else "one page"
            raise DataError(
                f"{name}: {which} is an error of the API ({quoted(message)}), so issues are missing. Export them again."
            )


def _error_text(value: Any) -> str:
    """Return the message of an API's error, such as {"message": "Bad credentials"}. Anything else has none."""
    if isinstance(value, str):
        return "" if is_value(value) else value
    if isinstance(value, list):
        return _error_text(value[0]) if value else ""
    if isinstance(value, dict) and all(key in _ERROR_FIELDS or value[key] is None for key in value):
        texts = (_error_text(value.get(key)) for key in _ERROR_TEXTS)
        return next(filter(None, texts), "")
    return ""


def _unwrapped(value: Any) -> Export:
    """Return the records in a value, out of whatever wraps them."""
    if isinstance(value, list):
        return _unwrapped_list(value)
    if not isinstance(value, dict):
        return Export([value])
    if "node" in value:  # GraphQL wraps each record in an edge.
        return Export([value["node"]])
    inner = max(map(_unwrapped, _wrapped_values(value)), key=lambda export: len(export.items), default=None)
    if inner is None:
        return Export([value])
    envelope = value | value["pageInfo"] if isinstance(value.get("pageInfo"), dict) else value
    return Export(inner.items, [envelope | each for each in inner.envelopes or [{}]])


def _unwrapped_list(values: list[Any]) -> Export:
    if not any(map(_may_hold_records, values)):
        return Export(values)
    whole = Export([])
    for part in map(_unwrapped, values):
        whole.items.extend(part.items)
        whole.envelopes.extend(part.envelopes)
    return whole


def _wrapped_values(fields: dict[str, Any]) -> list[Any]:
    """Return the values of an object in which the records may be. There are none if it is a record itself."""
    if "fields" in fields or is_named_columns(fields):
        return []
    if len(fields) > limits.MAX_COLUMNS:  # It will be refused as a record, and looking up each name would take long.
        return []
    wrapped = [value for key, value in fields.items() if key in _WRAPPERS and isinstance(value, dict | list)]
    if wrapped:
        return wrapped
    nested = list(filter(_may_hold_records, fields.values()))
    has_known_field = any(meaning_of(key) not in (Meaning.UNKNOWN, Meaning.TOTAL) for key in fields)
    return [] if has_known_field else nested


def is_named_columns(fields: dict[str, Any]) -> bool:
    """Say whether an object is a table by columns, such as {"week": [1, 2], "failures": [9, 5]}."""
    return all(map(is_column, fields.values()))


def is_column(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not isinstance(value[0], dict | list)


def _may_hold_records(value: Any) -> bool:
    """Say whether a value is an object, or a list with an object in it."""
    items = value if isinstance(value, list) else [value]
    return any(isinstance(item, dict) for item in items)


def remarks_on_completeness(export: Export) -> Remarks:
    """Warn if a tracker's export lacks some of its issues."""
    remarks = Remarks()
    count = len(export.items)
    last = export.envelopes[-1] if export.envelopes else {}
    totals = [last[key] for key in _TOTALS if isinstance(last.get(key), int)]
    more = _more_pages_follow(last)
    if totals and totals[0] > count:
        remarks.warn(
            f"The export is cut short: it holds only {count:,} of the {totals[0]:,} issues that it says there are. "
            "Fetch every page."
        )
    elif more:
        remarks.warn("The export is cut short: its last page says that more pages follow. Fetch every page.")
    elif any(envelope.get("incomplete_results") for envelope in export.envelopes):
        remarks.warn("The export is cut short: it says that the search ran out of time. Search a shorter period.")
    elif more is None and not totals and count in _PAGE_SIZES:
        remarks.warn(
            f"There are exactly {count} issues, so the export may hold only its first page. Fetch all of "
            "them, open and closed, as with gh issue list --state all --limit 100000."
        )
    return remarks


def _more_pages_follow(envelope: dict[str, Any]) -> bool | None:
    """Return what a page says about further pages, or None if it says nothing."""
    if "hasNextPage" in envelope:  # GraphQL
        return bool(envelope["hasNextPage"])
    if "isLast" in envelope:  # Jira
        return not envelope["isLast"]
    if "nextPageToken" in envelope:
        return bool(envelope["nextPageToken"])
    return None
