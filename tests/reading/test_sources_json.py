"""From JSON to a table."""

import json

import pytest

from srgm.errors import DataError
from srgm.reading import limits
from srgm.reading.options import Options
from srgm.reading.sources import pages as json_pages
from srgm.reading.sources import records
from srgm.reading.sources.load import file_tables


@pytest.fixture
def table(tmp_path):
    def read(*pages, text=None):
        path = tmp_path / "a.json"
        path.write_text(text or "\n".join(map(json.dumps, pages)))
        (only,) = file_tables(path, Options())
        return only

    return read


def issues(count):
    return [{"id": number, "created": "2026-03-02"} for number in range(count)]


def columns(table):
    return {column.name: column.cells for column in table.columns}


def graphql(nodes, **fields):
    return {"data": {"repository": {"issues": {"nodes": nodes, **fields}}}}


FOUR = issues(4)
JIRA = [{"id": issue["id"], "fields": {"created": issue["created"]}} for issue in FOUR]
AZURE = [{"id": issue["id"], "fields": {"System.created": issue["created"]}} for issue in FOUR]


@pytest.mark.parametrize(
    "pages",
    [
        [FOUR],
        FOUR,
        [FOUR[:3], FOUR[3:], []],
        [[FOUR[:2], FOUR[2:]]],
        [{"total_count": 4, "incomplete_results": False, "items": FOUR}],
        [graphql(FOUR)],
        [{"data": {"search": {"edges": [{"cursor": "x", "node": issue} for issue in FOUR]}}}],
        [{"total": 4, "issues": JIRA[:2]}, {"total": 4, "issues": JIRA[2:]}, {"total": 4, "issues": []}],
        [{"count": 4, "value": AZURE}],
        [{"message": "OK", "data": FOUR}],
        [{"total": 4, "list": FOUR}],
        [{"id": [0, 1, 2, 3], "created": ["2026-03-02"] * 4}],
        [{"data": {"id": [0, 1, 2, 3], "created": ["2026-03-02"] * 4}}],
        [{"id": [issue["id"]], "created": [issue["created"]]} for issue in FOUR],
    ],
)
def test_shapes(table, pages):
    found = table(*pages)
    assert columns(found) == {"id": ["0", "1", "2", "3"], "created": ["2026-03-02"] * 4}
    assert (found.grid.remarks, found.grid.row_word, found.sheet) == ((), "record", "")


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ([["week", "failures"], [1, 9], [2, 5], [3, 2], []], {"week": ["1", "2", "3"], "failures": ["9", "5", "2"]}),
        ({"rows": [["week", "bugs"], [1, 9], [2, 5], [3, 2]]}, {"week": ["1", "2", "3"], "bugs": ["9", "5", "2"]}),
        ([4, 1.5e-7, -9], {"": ["4", "1.5e-07", "-9"]}),
        ({"errors": ["9", "5", "2"]}, {"errors": ["9", "5", "2"]}),
        ({"week": [1, 2], "bugs": [9]}, {"week": ["1", "2"], "bugs": ["9", ""]}),
        ([{"time": 4, "message": "crash"}], {"time": ["4"], "message": ["crash"]}),
        ([{"week": 1, "value": 9}], {"week": ["1"], "value": ["9"]}),
        ([{"week": 1, "bugs": 9}, {}], {"week": ["1", ""], "bugs": ["9", ""]}),
        ([{"rev": 1, "fields": {"week": 2}}], {"rev": ["1"], "week": ["2"]}),
        ([{"x": 1, "y": [2, 3]}], {"y": ["2", "3"]}),
    ],
)
def test_json_that_is_not_from_a_tracker(table, value, expected):
    assert columns(table(value)) == expected


@pytest.mark.parametrize("around", ["// Exported on Monday\n{}", "```json\n{}\n```\n"])
def test_a_comment_or_a_fence_is_passed_over(table, around):
    assert len(table(text=around.format(json.dumps(FOUR)))) == 4


def test_fields_become_text(table):
    issue = {
        "labels": [{"name": "bug"}, {"name": "ui"}],
        "versions": ["1.0", "1.1"],
        "assignees": {"edges": [{"node": {"login": "a"}}]},
        "pull_request": {"url": "u"},
        "milestone": {"url": None},
        "closed_at": "2026-03-04",
        "_links": {"self": "u", "closed_as_duplicate_of": "issues/1"},
    }
    other = {"closed_at": None, "_links": {"self": "u", "closed_as_duplicate_of": None}}
    found = columns(table([issue, other]))
    del found["_links"]
    assert found == {
        "labels": ["bug, ui", ""],
        "versions": ["1.0, 1.1", ""],
        "assignees": ["a", ""],
        "pull_request": ["yes", ""],
        "milestone": ["", ""],
        "closed_at": ["2026-03-04", ""],
        "closed_as_duplicate_of": ["issues/1", ""],
    }


@pytest.mark.parametrize(
    ("pages", "reason"),
    [
        ([{"total": 90, "issues": FOUR}], "only 4 of the 90"),
        ([[{"total": 90, "issues": FOUR}, {"total": 90, "issues": FOUR}]], "only 8 of the 90"),
        ([{"total_count": 90, "items": FOUR}], "only 4 of the 90"),
        ([{"total_matches": 90, "bugs": FOUR}], "only 4 of the 90"),
        ([graphql(FOUR, totalCount=90)], "only 4 of the 90"),
        ([graphql(FOUR, issueCount=90)], "only 4 of the 90"),
        ([graphql(FOUR, pageInfo={"hasNextPage": True})], "more pages"),
        ([[graphql(FOUR, pageInfo={"hasNextPage": True})] * 2], "more pages"),
        ([{"issues": FOUR, "isLast": False}], "more pages"),
        ([{"issues": FOUR, "nextPageToken": "a"}], "more pages"),
        ([{"items": FOUR, "incomplete_results": True}, {"items": FOUR, "incomplete_results": False}], "out of time"),
        ([issues(30)], "exactly 30"),
    ],
)
def test_an_export_that_is_cut_short(table, pages, reason):
    (remark,) = table(*pages).grid.remarks
    assert remark.is_warning
    assert "export is cut short" in remark.text or "may hold only its first page" in remark.text
    assert reason in remark.text


@pytest.mark.parametrize(
    "pages",
    [
        [{"issues": issues(50), "isLast": True}],
        [{"issues": issues(50), "total": 50}],
        [[{"issues": issues(50), "total": 50}]],
        [{"issues": issues(25), "nextPageToken": "a"}, {"issues": issues(25), "nextPageToken": None}],
        [graphql(issues(25), pageInfo={"hasNextPage": more}) for more in (True, False)],
        [{"total": 16, "data": [{"week": 1, "failures": 16}]}],
    ],
)
def test_a_complete_export_gets_no_warning(table, pages):
    assert table(*pages).grid.remarks == ()


@pytest.mark.parametrize(
    "error",
    [
        {"errorMessages": ["Rate limit"], "errors": {}},
        {"errorMessages": [], "errors": {}, "message": "Rate limit"},
        {"message": "Rate limit", "documentation_url": "u", "status": "403"},
        {"data": None, "errors": [{"type": "RATE_LIMITED", "message": "Rate limit"}]},
        {"error": True, "code": 32000, "message": "Rate limit"},
    ],
)
def test_an_error_of_the_api(table, error):
    page = {"issues": FOUR}
    for pages, which in [([page, error], "the last page"), ([[page, error]], "the last page"), ([error, page], "one")]:
        with pytest.raises(DataError, match=rf'^a\.json.*: {which}.* is an error of the API \("Rate limit"\)'):
            table(*pages)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"id": 1},\n{"id"', "line 2: .*damaged or incomplete"),
        ('[{"id": ' + "1" * 5000 + "}]", "too long"),
        ('[{"id": 1}, 2]', "mixes records"),
        ("[" * 5000, "nested too deeply"),
        ('{"issues": []}', "no rows"),
        ('{"message": "Not Found", "status": "404"}', "error of the API"),
    ],
    ids=range(6),
)
def test_refusals(table, text, message):
    with pytest.raises(DataError, match=message):
        table(text=text)


@pytest.mark.parametrize(("limit", "value"), [("MAX_CELLS", [1] * 50), ("MAX_ROWS", [[[]] * 50])])
def test_too_much_json_is_not_parsed(table, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, 40)
    monkeypatch.delattr(json_pages, "_parsed")
    with pytest.raises(DataError, match="limit of 40 "):
        table(value)


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        ("MAX_CELLS", {"a": [1], "b": [1], "c": [1], "d": [1] * 20}),
        ("MAX_CELLS", [{f"c{number}": 1} for number in range(10)]),
        ("MAX_COLUMNS", [{f"c{number}": 1 for number in range(50)}]),
        ("MAX_ROWS", {"tbf": [1] * 50}),
        ("MAX_ROWS", [1] * 50),
        ("MAX_ROWS", [[1] * 50]),
        ("MAX_COLUMNS", {f"c{number}": {"week": 1} for number in range(50)}),
        ("MAX_ROWS", {"count": 50, "data": [1] * 50}),
    ],
)
def test_too_large_a_table_is_not_made(table, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, 40)
    monkeypatch.delattr(records, "_text")
    with pytest.raises(DataError, match="limit of 40 "):
        table(value)


def test_punctuation_in_a_text_does_not_count_towards_the_limit(table, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 10)
    monkeypatch.setattr(json_pages, "_CHUNK_BYTES", 7)
    record = {"path": "C:\\", "log": 'say "' + "a, " * 50}
    assert table([record]).grid.rows == [tuple(record.values())]


def test_an_edge_holds_one_record_whatever_its_fields_are_called(table):
    edges = [{"id": 7, "node": issue | {"items": [1, 2]}} for issue in FOUR]
    assert columns(table({"data": {"issues": {"edges": edges}}}))["id"] == ["0", "1", "2", "3"]
