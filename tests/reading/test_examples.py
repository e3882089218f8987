"""Each kind of file gives the stated data."""

import logging
import re
from pathlib import Path

import pytest
from reading_tools import INPUTS, read  # noqa: F401

import srgm
from srgm.data.shipped import entries
from srgm.locations import DATA
from srgm.reading import limits

# ruff: noqa: F811
PAGE = (Path(__file__).parents[2] / "docs" / "input.md").read_text(encoding="utf-8")
COUNTS = [9, 12, 7, 6, 0, 4, 2, 1]
TIMES = [4, 15, 15, 24, 50, 67, 115, 150, 240]


@pytest.mark.parametrize(
    ("name", "options", "end", "unit"),
    [
        ("counts_clean.csv", {}, 8, "weeks"),
        ("counts_total_row.csv", {}, 8, "weeks"),
        ("counts_handbook_style.dat", {}, 8, "weeks"),
        ("counts_excel_de.csv", {}, 8, "weeks"),
        ("counts_excel_de.csv", {"time_column": "stunden", "count_column": "3"}, 300, "hours"),
        ("counts_clean.csv", {"kind": "", "sheet": None, "time_column": 1, "end": "8"}, 8, "weeks"),
    ],
)
def test_sample_counts(name, options, end, unit):
    data = srgm.read(INPUTS / name, **options)
    assert (data.counts.tolist(), data.end, data.unit) == (COUNTS, end, unit)


@pytest.mark.parametrize(
    ("name", "options", "end"),
    [("times_sfrat.tsv", {}, 240), ("times_pysrat.csv", {}, 300), ("times_bare.txt", {"kind": "gaps"}, 240)],
)
def test_sample_times(name, options, end):
    data = srgm.read(str(INPUTS / name), **options)
    assert (data.kind, data.times.tolist(), data.end) == ("times", TIMES, end)


@pytest.mark.parametrize(
    ("name", "options", "counts"),
    [
        ("tracker_export.csv", {}, [3, 1, 1, 0, 0, 1]),
        ("tracker_export.csv", {"end": "2026-04-20"}, [3, 1, 1, 0, 0, 1, 0, 0]),
        ("tracker_export.csv", {"period": "month", "end": 3}, [5, 1, 0]),
        ("ambiguous_dates.csv", {"date_order": "dmy", "period": "month"}, [2, 0, 1, 0, 1]),
        ("ambiguous_dates.csv", {"date_order": "mdy", "period": "month"}, [1, 0, 2, 0, 1]),
        ("no_growth.csv", {}, [1, 2, 2, 4, 5, 7, 9, 12]),
    ],
)
def test_other_samples(name, options, counts):
    data = srgm.read(INPUTS / name, **options)
    assert data.counts.tolist() == counts
    assert "SUM" not in data.source and "<b>" not in data.source


def test_says_how_it_read_without_printing(caplog, capsys):
    with caplog.at_level(logging.INFO, "srgm"):
        data = srgm.read(INPUTS / "counts_total_row.csv")
    assert data.source == (
        'Read counts_total_row.csv as failures in each interval (time from "Week", counts from '
        '"Defects found"): 41 failures in 8 intervals, over 8 weeks. Line 10, a total, was left out.'
    )
    assert caplog.messages == [data.source]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "stated"),
    [
        ("year,failures / 2019,9 / 2020,5 / 2021,3", "start of the first row's period, 2019"),
        ("week,bugs / 52,9 / 1,5 / 2,3", "a new year starts"),
        ("week,bugs / 2,3 / 1,5 / 52,9", "oldest first"),
        ("month,bugs / 202511,9 / 202512,5 / 202601,3", "3 months"),
        ("Year,Month,Defects / 2025,11,9 / 2025,12,5 / 2026,1,3", 'time from "Month"'),
        ("Phase,Defects / Sprint 4,9 / Sprint 5,5 / Sprint 6,3", "3 sprints"),
        ("Month,Defects / Nov,9 / Dec,5 / Jan,3", "3 months"),
        ("Month,Defects / Nov-25,9 / Dec-25,5 / Jan-26,3", "2025-11"),
        ("Month,Defects / Mar 2026,3 / Feb 2026,5 / Jan 2026,9", "2026-01"),
        ("date,bugs / 31.01.2026,9 / 28.02.2026,5 / 31.03.2026,3", "up to 2026-03-31, with time in months"),
        ("week,bugs / 2025-W52,9 / 2026-W01,5 / 2026-W02,3", "2025-12-22"),
        ("date,bugs / 46027,9 / 46034,5 / 46041,3", "2026-01-05"),
        ("day,failures / 0,9 / 1,5 / 2,3", r"n \+ 1"),
        ("week,failures / 0,0 / 1,9 / 2,5 / 3,3 / ,17", "Line 6, a total.*marks the start"),
        ("week,failures / 1,9 / 2,5 / 3,3 / ,5.667", "Line 5, a total"),
        (",failures / 0,9 / 1,5 / 2,3", "Each row is one interval"),
        ("T,FC,D,person days / 1,9,4,2 / 2,5,6,3 / 3,3,9,7", 'time from "T"'),
        ("week,found,fixed,open / 1,9,2,7 / 2,5,5,7 / 3,3,6,4", 'counts from "found"'),
        ("| Week | Bugs | / |---|--:| / | 1 | 9 | / | 2 | 5 | / | 3 | 3 | / | **Total** | 17 |", "a total"),
        ("Week   Defects found / Week 1   9 / Week 2   5 / Week 3   3", "3 weeks"),
        ("# pump / # week failures / 1 9 / 2 5 / # pause / 3 3", "Lines 1, 5, a comment"),
        (
            "Date,2026-01-05 / Build,42 / week,bugs / 1,9 / 2,5 / 3,3 / Source: lab report",
            "Lines 1-2, text above.*Line 7, text below",
        ),
        ("Rig 2 / period,bugs / Week 1,9 / Week 2,5 / Week 3,3", "3 weeks"),
        ("time,bugs / (days),(count) / 1,9 / 2,5 / 3,3", "3 days"),
    ],
)
def test_three_periods(read, text, stated):
    data = read(text)
    assert (data.times.tolist(), data.counts.tolist()) == ([1, 2, 3], [9, 5, 3])
    assert re.search(stated, data.source)


DATED = "2026-01-05,3 / 2026-01-06,5 / 2026-01-07,5 / 2026-01-10,9"
ZONED = "title,createdAt / a,2026-01-03T23:00:00-05:00 / b,2026-01-02T10:00:00Z / c,2026-01-02T00:10:00+01:00"


@pytest.mark.parametrize(
    ("text", "options", "times", "counts"),
    [
        (f"date,failures / {DATED}", {}, [1, 2, 3, 4, 5, 6], [3, 5, 5, 0, 0, 9]),
        (f"date,cum failures / {DATED}", {}, [1, 2, 3, 6], [3, 2, 0, 4]),
        (f"date,bugs / {DATED} / 2026-01-12,1 / 2026-01-19,2", {"period": "week"}, [1, 2, 15 / 7], [22, 1, 2]),
        ("quarter,bugs / Q3 2025,3 / Q4 2025,5 / Q1 2026,2", {}, [3, 6, 9], [3, 5, 2]),
        ("week,bugs / 0,0 / 5,3 / 6,5 / 7,2", {}, [5, 6, 7], [3, 5, 2]),
        ("T,CFC / 36,1 / 40,3 / 45,4", {"end": 60}, [36, 40, 45, 60], [1, 2, 1, 0]),
        ("hours,failures / 10,9 / 20,5 / 30,3", {"kind": "gaps"}, [10, 30, 60], [9, 5, 3]),
        ("week,hours,bugs / 1,10,9 / 2,20,5 / 3,30,3", {"kind": "gaps"}, [10, 30, 60], [9, 5, 3]),
        ("cumulative hours,fault / 10,9 / 20,5 / 30,3", {}, [10, 20, 30], [9, 5, 3]),
        ("time,fault / 31,3 / 30,2 / 31,1 / 31,0", {}, [31, 61, 92, 123], [3, 2, 1, 0]),
        ("time,fault,indicator / 4,1,0 / 9,0,1 / 0,0,1 / 22,3,0", {}, [4, 13, 35], [1, 2, 3]),
        ("T,FC,CFC / 1,9,9 / 2,5,14 / 3,3,18", {"count_column": "cfc"}, [1, 2, 3], [9, 5, 4]),
        ("sep=; / 1,5;3 / 2,5;2 / 3,5;1", {"kind": "counts"}, [1.5, 2.5, 3.5], [3, 2, 1]),
        ('{"week": [1, 2], "bugs": [5, 3]} / {"week": [3], "bugs": [2]}', {}, [1, 2, 3], [5, 3, 2]),
        (
            "date,area,bugs / " + " / ".join(f"2026-03-0{day},{area},{5 - day}" for day in (2, 3, 4) for area in "ab"),
            {"period": "day"},
            [1, 2, 3],
            [6, 4, 2],
        ),
        ("CFC,T / 1,0.8 / 2,1.7 / 3,3.6 / 4,4 / 5,9", {}, [0.8, 1.7, 3.6, 4, 9], [1] * 5),
        ("0,0 / 1,9 / 2,5 / 3,1", {"kind": "counts"}, [1, 2, 3], [9, 5, 1]),
        (ZONED, {}, [1, 2, 3, 4], [1, 1, 0, 1]),
        ("Bug,Opened / 11,2026-01-01 / 15,2026-01-03 / 17,2026-01-03", {}, [1, 2, 3], [1, 0, 2]),
        ("#,Created,Duration,Team / 7,2026-01-01,4,a / 9,2026-01-03,2,b", {}, [1, 2, 3], [1, 0, 1]),
        (
            'Summary,Created / Total,2026-01-01 / # x,2026-01-03 / "|1|2| / |3|4|",2026-01-03',
            {},
            [1, 2, 3],
            [1, 0, 2],
        ),
    ],
)
def test_counts(read, text, options, times, counts):
    data = read(text, **options)
    assert (data.times.tolist(), data.counts.tolist()) == (pytest.approx(times), counts)


@pytest.mark.parametrize(
    ("text", "options", "times", "end"),
    [
        ("failure_time / 37,5 / 75 / 80,25", {}, [37.5, 75, 80.25], 80.25),
        ("failure_time / 950 / 1,234 / 2,500", {"decimal": "."}, [950, 1234, 2500], 2500),
        ("failure_time / 950 / 1,234 / 2,500", {}, [950, 1234, 2500], 2500),  # With a decimal comma they would fall.
        ("failure time / 950 / 1 234 / 2 500", {}, [950, 1234, 2500], 2500),
        ('n,failure_time / 1,950 / 2,"1,234" / 3,"2,500"', {}, [950, 1234, 2500], 2500),
        ("1,5 / 2,5 / 3,5", {"kind": "gaps", "decimal": ","}, [1.5, 4, 7.5], 7.5),
        ("FN,IF,FT / 0,0,0 / 1,5,5 / 2,1,6 / 3,4,10", {}, [5, 6, 10], 10),
        ("FN,IF,FT (ms),FT / 1,5,5,0.005 / 2,1,6,0.006 / 3,4,10,0.01", {}, [5, 6, 10], 10),
        ('Rig 2 / IF,FN / "0,5",1 / "0,5",2 / "2,0",3', {}, [0.5, 1, 3], 3),
        ("FN,IF / 3,4 / 2,1 / 1,5", {}, [5, 6, 10], 10),
        (",tbf / 0,0 / 1,5 h / 2,1 h", {}, [0, 5, 6], 6),
        ("failure_time,censored / 4,False / 9,False / 15,False / 20,True", {}, [4, 9, 15], 20),
        ("id,hours / a,9 / b,4 / c,6", {"kind": "events"}, [4, 6, 9], 9),
        (
            "Column1: Failure Number / Column2: Failure Interval Length / 1 3 / 2 30 / 3 7",
            {},
            [3, 33, 40],
            40,
        ),
    ],
)
def test_times(read, text, options, times, end):
    data = read(text, **options)
    assert (data.kind, data.times.tolist(), data.end) == ("times", times, end)


WEEKS = "week,failures / 1,9 / 2,5 / 3,1"


@pytest.mark.parametrize("name", ["att", "brooks_motley", "guo_daily", "musa_weekly_detected", "ntds_all"])
def test_shipped_files_read_as_the_catalogue_says(name):
    data, shipped = srgm.read(DATA / entries()[name]["file"]), srgm.read(name)
    assert data.times.tolist() == shipped.times.tolist()
    assert data.cumulative.tolist() == shipped.cumulative.tolist()


def test_shipped_name_takes_only_end_and_yields_to_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (srgm.read("ntds", end="300").end, srgm.read("tandem", end=22).counts[-2:].tolist()) == (
        300,
        [0, 0],
    )
    with pytest.raises(srgm.DataError, match="does not apply"):
        srgm.read("tandem", kind="counts")
    Path("tandem").write_text(WEEKS.replace(" / ", "\n"))
    assert srgm.read("tandem").failures == 15


EXAMPLES = re.findall(
    r"```text\n(.*?)```\n\nResult(?: with `(\w+)=\"?([\w.=+: -]+)\"?`)?: (\w+), (\d+) failures, end ([\d.]+)\.\n",
    PAGE,
    re.S,
)


@pytest.mark.parametrize(("text", "name", "value", "kind", "failures", "end"), EXAMPLES)
def test_documented_example(read, text, name, value, kind, failures, end):
    data = read(text, **({name: value} if name else {}))
    assert (data.kind, data.failures, data.end) == (kind, int(failures), pytest.approx(float(end), abs=0.005))


def test_page_has_a_result_for_each_example_and_the_limits():
    assert len(EXAMPLES) == PAGE.count("```text") > 0
    stated = [int(limit.replace(",", "")) for limit in re.findall(r"[a-z] \| ([\d,]+)(?: bytes)? \|\n", PAGE)]
    assert stated == [value for name, value in vars(limits).items() if name.startswith("MAX_")]


@pytest.mark.parametrize(
    "text",
    [
        "start,end,failures / 0,10,12 / 10,20,8 / 20,30,3",
        "From hour,To hour,Failures / 0,10,12 / 10,20,8 / 20,30,3",
        "Start time,End time,Failures / 0,10,12 / 10,20,8 / 20,30,3",
        "Hours,Failures / 0,12 / 10,8 / 20,3",
    ],
)
def test_intervals_given_by_their_starts(read, text):
    data = read(text)
    assert (data.times.tolist(), data.counts.tolist()) == ([10, 20, 30], [12, 8, 3])


def test_a_total_row_that_does_not_add_up_is_pointed_out(read):
    assert "says 99" in read("week,failures / 1,12 / 2,8 / 3,3 / Total,99").source
    assert "says" not in read("week,failures / 1,12 / 2,8 / 3,3 / Total,23").source
