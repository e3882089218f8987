"""`read_many` reads a long table, a folder or a list, or one series for each value of a column."""

import pandas as pd
import pytest

import srgm
from srgm import read_many
from srgm.reading import groups

LONG = "release,week,bugs / a,1,9 / a,2,5 / a,3,1 / b,1,7 / b,2,4 / b,3,2 / b,4,1"
WEEKLY = pd.DataFrame({"week": [1, 2, 3], "bugs": [9, 5, 2]})


def failures(found):
    return {key: data.failures for key, data in found.items()}


def bugs(*columns, headers=("Component",)):
    """A tracker's export with one bug a day."""
    days = pd.date_range("2026-03-02", periods=len(columns[0]))
    return pd.DataFrame(zip(days, *columns, strict=True), columns=["Created", *headers])


def by_value(source, by, **options):
    return {value: data.failures for (_, value), data in read_many(source, by=by, **options).items()}


def test_many_series(tmp_path):
    (tmp_path / "long.csv").write_text(LONG.replace("release", "series").replace(" / ", "\n").replace(",", ";"))
    (tmp_path / "README.txt").write_text("Two releases.")
    found = read_many(f"{tmp_path}, ntds")
    assert {key: data.failures for key, data in found.items()} == {("a", "a"): 15, ("b", "b"): 14, ("ntds", "ntds"): 26}
    with pytest.raises(srgm.DataError, match='series "a".*too few'):
        read_many(tmp_path, start=2)


def test_many_series_share_the_order_of_day_and_month(tmp_path):
    """Only the dates of series b show that the month comes first."""
    rows = "series,date,bugs / a,01/02/2026,9 / a,01/03/2026,5 / a,01/04/2026,1"
    rows += " / b,01/13/2026,7 / b,01/14/2026,4 / b,01/15/2026,2"
    (tmp_path / "long.csv").write_text(rows.replace(" / ", "\n"))
    assert str(read_many(tmp_path / "long.csv")["a", "a"].date(0)) == "2026-01-02"


def test_tables_are_named_by_their_place_in_the_list():
    assert list(read_many([WEEKLY, WEEKLY])) == [("table_1", "table_1"), ("table_2", "table_2")]


def test_a_series_without_a_project_is_its_own():
    table = pd.concat([WEEKLY.assign(series="a", project="pump"), WEEKLY.assign(series="b", project="")])
    assert list(read_many(table)) == [("pump", "a"), ("b", "b")]


def test_only_the_data_files_of_a_folder_are_read(tmp_path):
    WEEKLY.to_csv(tmp_path / "a, b.csv", index=False)
    (tmp_path / "chart.png").write_bytes(b"")
    (tmp_path / "old.csv").mkdir()
    assert failures(read_many(tmp_path)) == {("a, b", "a, b"): 16}
    assert failures(read_many(str(tmp_path / "a, b.csv"))) == {("a, b", "a, b"): 16}
    assert list(read_many("ntds, ")) == [("ntds", "ntds")]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("ntds,ntds", {}, "Two series are named"),
        ([], {}, "no data file"),
        ("ntds", {"by": "Priority"}, "no column to group by"),
        ("ntds", {"colour": "red"}, "colour is not an option"),
        (WEEKLY, {"by": "Priority"}, 'no single column is named "Priority"'),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(srgm.DataError, match=message):
        read_many(source, **options)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["db", "ui", "UI", ""], {"ui": 2, "db": 1, "(blank)": 1}),
        (["db", "ui", "ui,db,", "ui"], {"ui": 3, "db": 2}),
        (["db", "ui", "ui db", "ui"], {"ui": 3, "db": 2}),
        (["db", "web client", "web client"], {"web client": 2, "db": 1}),
    ],
)
def test_each_value_is_a_group_and_the_largest_comes_first(cells, expected):
    assert list(by_value(bugs(cells), "Component").items()) == list(expected.items())


def test_a_column_may_be_repeated():
    table = bugs(["ui", "db", ""], ["", "ui", "io"], headers=["Component", "Component"])
    assert by_value(table, "Component") == {"ui": 2, "db": 1, "io": 1}


def test_a_value_without_failures_is_no_group():
    table = bugs(["ui", "db", "ui"], ["Bug", "Task", "Bug"], headers=["Component", "Type"])
    assert by_value(table, "Component") == {"ui": 2}


def test_the_groups_come_from_the_sheet_that_is_read(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"Component": ["x", "y", "z"], "Room": [4, 4, 4]}).to_excel(book, sheet_name="Teams", index=False)
        bugs(["ui", "db", "ui"]).to_excel(book, sheet_name="Bugs", index=False)
    assert by_value(tmp_path / "a.xlsx", "Component") == {"ui": 2, "db": 1}


def test_a_column_with_too_many_values_makes_no_groups(monkeypatch):
    monkeypatch.setattr(groups, "MOST_GROUPS", 2)
    with pytest.raises(srgm.DataError, match="has 3 different values"):
        by_value(bugs(["a", "b", "c"]), "Component")
