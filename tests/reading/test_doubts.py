"""The sample files, each doubt that must reach the user, and each remedy that a message suggests."""

import csv
import json
import re

import pytest
from reading_tools import INPUTS, read, remedies  # noqa: F401

import srgm

# ruff: noqa: F811
with (INPUTS / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))


def weekly(values, header="week,failures"):
    return " / ".join([header, *(f"{week},{value}" for week, value in enumerate(values, 1))])


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_sample(row):
    data = srgm.read(INPUTS / row["file"], **json.loads(row["options"]))
    assert (data.kind, data.failures, data.end) == (
        row["kind"],
        int(row["failures"]),
        pytest.approx(float(row["end"] or data.end)),
    )
    assert all(remark in data.source for remark in data.notes + data.warnings)


@pytest.mark.parametrize("name", ["graphql_cut.json", "jira_slurped_cut.json"])
def test_an_export_that_is_cut_short_gets_a_warning(name):
    assert "export is cut short" in srgm.read(INPUTS / name).warnings[0]


def test_rows_that_were_rightly_left_out_are_only_noted():
    data = srgm.read(INPUTS / "tracker_mixed_types.csv")
    assert data.warnings == []
    assert data.notes[1].startswith('6 of 12 rows were left out: 4 marked "story"')
    assert srgm.read(INPUTS / "tracker_mixed_types.csv", **remedies(data.notes[1])[0]).failures == 12


def test_dates_with_the_year_first_get_a_warning():
    assert "year first" in srgm.read(INPUTS / "year_first_dates.csv").warnings[0]
    assert srgm.read(INPUTS / "year_first_dates.csv", date_order="ymd").warnings == []


def test_a_cover_sheet_is_not_suggested():
    assert srgm.read(INPUTS / "cover_sheet_first.xlsx").warnings == []


def test_a_later_end_keeps_the_effort_and_its_verdict():
    data = srgm.read(INPUTS / "effort_tapers.csv", end=15)
    assert "less testing may explain the fall" in data.warnings[0]
    assert srgm.assess(data).to_dict()["verdict"] == "effort"


@pytest.mark.parametrize("name", ["counts_clean.csv", "times_sfrat.tsv", "second_wave.csv", "steady_until_monday.csv"])
def test_a_plain_file_raises_no_doubt(name):
    assert srgm.read(INPUTS / name).warnings == []


@pytest.mark.parametrize(
    ("name", "doubt", "failures", "end"),
    [
        ("running_total_plain_header.csv", "read as a running total", 508, 12),
        ("no_growth.csv", "never fall", 12, 8),
        ("two_tables_in_one_file.dat", "more than one table", 10, 3),
        ("effort_tapers.csv", '"Test hours" fell by 78%', 141, 560),
    ],
)
def test_a_warning_names_the_option_that_gives_the_other_reading(name, doubt, failures, end):
    (warning,) = srgm.read(INPUTS / name).warnings
    assert re.search(doubt, warning)
    other = srgm.read(INPUTS / name, **remedies(warning)[0])
    assert (other.failures, other.end) == (failures, end)


LONG = "release,week,bugs / a,1,9 / a,2,5 / a,3,1 / b,1,7 / b,2,4 / b,3,2 / b,4,1"


TOTALS = [5 * week for week in range(1, 26)]


@pytest.mark.parametrize(
    ("text", "failures", "end", "doubt"),
    [
        (weekly([*TOTALS[:9], 500, *TOTALS[10:]], "week,cumulative"), 125, 25, r"line 11\).*misprint"),
        (weekly([*TOTALS[:9], 5, *TOTALS[10:]], "FN,FT"), 25, 125, "line 11.*sorted"),
        (weekly([9, 5, 3, "", ""]), 17, 3, "lines 5-6.*fill in zeros"),
        ("week,bugs / 1,9 / 2,5 / 3,3 /  / four,2", 17, 3, "Line 6, text below"),
        ("week,bugs / 1,9 / 2,5 / 4,3 / 5,1", 18, 5, "Some periods have no row"),
        ("week,bugs / 1,12 / 2,8 / 3,3 / Total,99", 23, 3, "says 99"),
        ("hours,failures / 510,8 / 520,11 / 530,9 / 540,7", 35, 40, "row of zeros"),
        ("start,end,failures / 0,10,8 / 10,20,5 / 50,60,3", 16, 30, "time between them"),
        ("week,cumulative bugs / 30,200 / 31,205 / 32,209 / 33,211", 211, 4, 'start="31"'),
        (weekly(range(1000, 1010), "FN,FT"), 10, 1009, "first failure is only at 1000"),
        ("FN,IF / 1,9 / 2,5 / 6,3", 3, 17, "goes from 1 to 6 in 3 rows"),
        ('Summary,Created / "a,2026-03-01 / b",2026-03-02 / c,2026-03-04', 2, 3, "line 2 may not be closed"),
        ("Stage,Defects / A,9 / B,5 / C,3", 17, 3, "Each row is one interval"),
        ("Summary,Erfasst / a,2026-03-02 / b,2026-03-04", 2, 3, 'Check that "Erfasst" is the date'),
        ("week,bugs / 1,9 / 2,5 / 3,3 /  / n/a,2 / 5,1 / 6,1", 17, 3, "lines 6-8. was left out"),
        ("Project,Created / A,2026-03-02 / B,2026-03-04 / A,2026-03-04", 3, 3, 'where="Project=A"'),
        ("labels,created_at / bug,2026-03-02 / ui,2026-03-04", 2, 3, 'where="labels=bug"'),
        ("Created" + " / 2026-03-02 / 2026-03-03" * 5 + " / 2025-03-02", 11, 367 / 7, "far from the rest"),
    ],
)
def test_doubts(read, text, failures, end, doubt):
    data = read(text)
    assert (data.failures, data.end) == (failures, pytest.approx(end, abs=0.3))
    assert any(re.search(doubt, warning) for warning in data.warnings), data.warnings


@pytest.mark.parametrize(
    ("text", "options", "times", "failures"),
    [
        (weekly([9, 5, 3, 2, 1]), {"start": 3}, [1, 2, 3], 6),
        ("year,bugs / 2019,9 / 2020,5 / 2021,3 / 2022,1", {"start": 2020, "end": 2023}, [1, 2, 3, 4], 9),
        ("week,bugs / 52,9 / 1,5 / 2,3 / 3,1", {"start": 1}, [1, 2, 3], 9),
        ("month,bugs / Jan,9 / Feb,5 / Mar,3 / Apr,1", {"start": "Feb"}, [1, 2, 3], 9),
        ("day,bugs / 0,9 / 1,5 / 2,3 / 3,1", {"start": 1}, [1, 2, 3], 9),
        ("hours,bugs / 10,9 / 20,5 / 35,3 / 40,1", {"start": 10}, [10, 25, 30], 9),
        ("hours,bugs / 500-510,9 / 510-520,5 / 520-530,3 / 530-540,1", {"start": 510}, [10, 20, 30], 9),
        ("from day,to day,bugs / 8,14,9 / 15,21,5 / 22,28,3", {}, [7, 14, 21], 17),
        ("tbf / 4 / 5 / 6 / 9", {"start": 5}, [4, 10, 19], 3),
        ("tbf / 1:30:00 / 0 days 00:30:00 / 1 days 02:00:00", {}, [1.5, 2, 28], 3),
        ("tbf,severity / 4,1 / 9,2 / 3,1 / 20,1 / 30,2", {"where": "severity=1"}, [4, 16, 36], 3),
        (LONG, {"where": "release=b"}, [1, 2, 3, 4], 14),
    ],
)
def test_where_time_starts(read, text, options, times, failures):
    data = read(text, **options)
    assert (data.times.tolist(), data.failures) == (times, failures)


@pytest.mark.parametrize(
    "source", ["tandem", "guo_daily", "ntds", INPUTS / "late_first_interval.csv", INPUTS / "jira_full.csv"]
)
def test_start_for_names_the_start_that_gives_the_later_data(source):
    data = srgm.read(source)
    again, later = srgm.read(source, start=data.start_for(data.times[4])), data.since(data.times[4])
    assert (again.times, again.failures) == (pytest.approx(later.times, abs=0.01), later.failures)


def test_covariates_and_effort_follow_the_intervals(read):
    data = read(
        "week,bugs,cumulative hours,E / 0,0,0,0 / 1,9,40,1 / 2,5,70,2 / 3,3,90,3 / 4,1,130,4", covariates="e", start=2
    )
    assert (data.covariates.to_dict("list"), data.effort.tolist()) == ({"E": [2, 3, 4]}, [30, 20, 40])
    with pytest.raises(srgm.DataError, match="does not apply"):
        read("tbf,E / 4,1 / 5,2 / 6,3", covariates=["E"])
