"""A refusal names the cause, shows the first rows, and offers only readings that work."""

import shlex

import pytest
from click.testing import CliRunner
from reading_tools import INPUTS, read  # noqa: F401

import srgm
from srgm.cli import main

# ruff: noqa: F811
WEEKS = "week,failures / 1,9 / 2,5 / 3,1"
DATED = "2026-01-05,3 / 2026-01-06,5 / 2026-01-07,5 / 2026-01-10,9"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "no rows of data"),
        ("week,failures", {}, "no rows of data"),
        ("%PDF-1.7", {}, "PDF"),
        ("week,failures / 1,9 / 2,5", {}, "line 3: .*too few"),
        ("week,failures / 1,0 / 2,0 / 3,0", {}, "line 4: .*no failure"),
        (f"{WEEKS} / 4,-2", {}, "line 5: .*negative"),
        (f"{WEEKS} / 4,2.5", {}, "line 5: .*whole number"),
        (f"{WEEKS} / 4,1,200", {}, "line 5: this row has 3 cells"),
        (f"{WEEKS} / 3,2", {}, "line 5: .*repeats"),
        (f"{WEEKS} / 1,2", {}, "line 5: .*time order"),
        ("week,failures / Week 1, / Week 2,4 / Week 3,1", {}, "line 2: .*blank"),
        ("failures / 9 /  / 5 / 1", {}, "line 4: .*follows a blank"),
        ("tbf / n/a / 4 / 5 / 6", {}, "line 2: .*not a number"),
        ("tbf / 4 h / 5 min / 6 h", {}, "line 3: .*unit"),
        ("tbf / 4 / 5 / -6 / 9", {}, "line 4: .*negative.*--end"),
        ("week,release 2 / 1,9 / 2,5 / 3,7", {"count_column": "release 1"}, "no single column"),
        ("date,bugs / Jan 5,3 / Sep 6,5 / Mar 7,5", {}, "line 4: .*has no year"),
        ("Bug ID,Changed / 7,2026-01-01 / 9,2026-01-05 / 12,2026-01-09", {}, "no creation date.*Opened.*Changed"),
        ('Summary,Created / "a / b",2026-01-01 / c,2026-02-30 / d,2026-03-01', {}, "line 4: .*not a date"),
        ('Summary,Created / a,2026-01-01 / "b,2026-01-05 / c,2026-01-09', {}, "line 3: .*blank"),
        ("Created / 2026-01-01 / 2026-01-02 / 2926-01-03", {"period": "day"}, "line 4: .*limit of 20,000"),
        (WEEKS, {"end": 2}, "too few intervals between the start and the end: 2"),
        (WEEKS, {"end": 0.5}, "leaves no data"),
        (WEEKS, {"start": 9}, "leaves no data"),
        (WEEKS, {"where": "failures>1"}, "not a condition"),
        (WEEKS, {"where": "failures=2"}, 'no row meets "failures=2". The values are "9", "5", "1"'),
        (WEEKS, {"where": ["failures=9", "week=2"]}, "no row meets all of"),
        (WEEKS, {"effort_column": "week"}, "does not apply"),
        (WEEKS, {"all_rows": "perhaps"}, "all_rows cannot be"),
        ("Hours,Failures / 0,12 / 10,8 / 25,3", {}, "line 2: .*end of each interval"),
        ("Month,Bugs / Nov,4 / Dec,3 / Feb,2 / Mar,1", {}, "line 4: .*new year"),
        ("failure_time / 00:10:00 / 20 / 01:00:00", {}, "line 3: .*not a duration"),
        ("Created / 2026-01-01 / 2026-01-02 / 2026-01-09", {"kind": "gaps"}, "holds dates, and not lengths"),
        ("Date,Open bugs / 2026-03-02,5 / 2026-03-03,3 / 2026-03-04,4", {}, "which columns hold .* the new failures"),
        ("week,remarks / 1,calm / 2,busy / 3,calm", {}, "which columns hold .* the new failures"),
        ("x,created / 1,2026-01-01 / 2,2026-01-02 / 3,2026-01-09", {"kind": "gaps"}, "holds dates, and not lengths"),
        (WEEKS, {"end": "nan"}, "not a time"),
        (WEEKS, {"kind": "gap"}, "--kind gaps"),
        (WEEKS, {"time_column": "day"}, '1 "week", 2 "failures"'),
        (WEEKS, {"encoding": "klingon"}, "cannot be decoded"),
        (WEEKS, {"period": "week"}, r"\(--period week\) does not apply"),
        (WEEKS, {"sheet": 1}, "does not apply"),
        (WEEKS, {"date_order": "dmy"}, "does not apply"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(srgm.DataError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("times_bare.txt", "can be read in 2 ways"),
        ("ambiguous_dates.csv", "No date shows whether the day or the month comes first"),
        ("bad_falling_total.csv", 'line 5: "36" .* less than the "43"'),
        ("bad_blank_count.csv", "line 3: .*A blank is not read as 0"),
        ("merged_text_number.xlsx", 'row 4: "#merged!"'),
        ("jira_error_page.json", "the last page is an error of the API"),
        ("one_far_cell.ods", 'sheet "S": .*AMJ90010'),
        ("no_created_date_cyrillic.csv", "There is no creation date"),
        ("no_date_reporter_id.csv", "There is no creation date"),
        ("", "is a folder"),
        ("missing.csv", "is not a file.*tandem"),
    ],
)
def test_refused_samples(name, message):
    with pytest.raises(srgm.DataError, match=message):
        srgm.read(INPUTS / name)


LONG = "release,week,bugs / a,1,9 / a,2,5 / a,3,1 / b,1,7 / b,2,4 / b,3,2 / b,4,1"
SORTED = "week,severity,bugs / 1,High,2 / 1,Low,7 / 2,Low,5 / 2,High,1 / 3,High,1 / 3,Low,1 / 4,Low,2"

# Each text, a part of its refusal, and the failures and the end of every reading that is offered, in order.
OFFERS = [
    ("3 / 5 / 9", "headers do not show", [(17, 3), (9, 3), (3, 17), (3, 9)]),
    ("T,Y / 1,8.2 / 2,7.5 / 3,9.3", "2 ways", [(3, 25), (3, 3)]),
    ("week,failures / 1,16 / 2,24 / 3,27 / 4,33 / 5,41 / 6,49 / 7,54 / 8,63", "or running totals", [(307, 8), (63, 8)]),
    ("days,bugs / 2,3 / 2,0 / 2,2", "line 3: .*repeats", [(5, 6)]),
    ("No.,MTBF / 1,540 / 2,102 / 3,240", "headers do not show", [(882, 3), (3, 882)]),
    ("T,FC / " + " / ".join(f"{t},{t * t // 3}" for t in range(1, 21)), "or running totals", [(952, 20), (133, 20)]),
    ("week,NCRs / 1,9 / 2,5 / 3,3", "headers do not show", [(17, 3)]),
    ("week,major bugs,minor bugs / 1,9,2 / 2,5,5 / 3,1,4", "3 ways", [(26, 3), (15, 3), (11, 3)]),
    ("T,FC,CFC / 1,9,9 / 2,5,14 / 3,3,18", '"FC" and "CFC" .* do not agree', [(17, 3), (18, 3)]),
    ("FN,IF,FT / 1,5,5 / 2,1,7 / 3,4,11", '"IF" and "FT" .* do not agree', [(3, 10), (3, 11)]),
    ("failure_time / 4 / 9 / 6", "line 4: .*cannot decrease", [(3, 9), (3, 19)]),
    ("tbf / 950 / 1,234 / 2,500", "decimal mark", [(3, 4684), (3, 953.734)]),
    ("week,total bugs,x / 1,9,1 / 2,14,1 / 3,12,1", "line 4: .*cannot decrease", [(35, 3)]),
    ("hours,bugs / 10,9 / 20,5 / 15,3 / 40,1", "line 4: .*time order", [(18, 85)]),
    ("week,bugs / 1,9 / 2, / 3,- / 4,2 / 5,1", "line 3: .*blank", [(12, 5)]),
    ("date,bugs / 2026-03-02,5 / 2026-03-09,3 / 2026-03-09,1 / 2026-03-16,1", "line 4: .*repeats", [(10, 3)]),
    ("date,bugs / 01/01/2026,5 / 01/02/2026,3 / 01/03/2026,1", "day or the month", [(9, 3), (9, 3)]),
    ("Bug ID,Changed / 7,2026-01-01 / 9,2026-01-05 / 12,2026-01-09", "no creation date", []),
    ("Title,Open / a,2026-01-01 / b,2026-01-05 / c,2026-01-09", "no creation date", [(3, 9)]),
    ("Key,Created / P-1,TBD / P-2,2026-03-02 / P-3, / P-4,2026-03-13", 'line 2: "TBD"', [(2, 12)]),
    ("Type,Created / Task,2026-03-02 / Story,2026-03-04", "no row is left", [(2, 3)]),
    ("Reported,y / 2026-03-02,5 / 2026-03-09,3 / 2026-03-16,4", "headers do not show", [(12, 3)]),
    ("id,failure time / 1,5 / 1,9 / 1,30 / 2,4 / 2,12 / 2,20", '2 series, by "id"', [(3, 30), (3, 20)]),
    ("Interval length,NCRs / 32,3 / 27,1 / 34,4", "headers do not show", [(8, 93), (3, 93), (3, 8)]),
    ("n,y / 1,6.5 / 2,9.5 / 3,24 / 4,5", "headers do not show", [(4, 45)]),
    ("hours,Code defects / 10,9 / 25,5 / 30,2", "headers do not show", [(16, 30), (3, 65), (3, 30)]),
    ("Summary,Votes,Updated / a,9,2026-03-02 / b,5,2026-03-03 / c,2,2026-03-09", "no creation date", []),
    ("week,major,minor,total / 1,1,2,3 / 2,5,5,10 / 3,6,6,12", "or running totals", [(25, 3), (12, 3)]),
    ("Cause,Defects / A,9 / B,5 / C,3", "headers do not show", [(17, 3)]),
    (f"{WEEKS} / week,failures / 1,4 / 2,3 / 3,1", "several tables", [(15, 3), (8, 3)]),
    (LONG, '2 series, by "release"', [(15, 3), (14, 4)]),
    (SORTED, '2 series, by "severity"', [(4, 4), (15, 4), (19, 4)]),
    ("system,tbf / a,4 / a,9 / a,3 / b,20 / b,30 / b,2", '2 series, by "system"', [(3, 16), (3, 52)]),
]


@pytest.mark.parametrize(("text", "cause", "results"), OFFERS)
def test_each_offered_reading_works(read, text, cause, results):
    with pytest.raises(srgm.DataError, match=cause) as refusal:
        read(text)
    offered = [read(text, **options) for options in refusal.value.readings]
    assert [(data.failures, round(data.end, 6)) for data in offered] == results


@pytest.mark.parametrize(("text", "cause", "results"), OFFERS)
def test_each_line_of_options_works_as_typed(tmp_path, text, cause, results):
    path = tmp_path / "data.csv"
    path.write_text(text.replace(" / ", "\n"))
    refusal = CliRunner().invoke(main, ["read", str(path)]).output
    lines = [line.strip() for line in refusal.splitlines() if line.startswith("  --")]
    assert len(lines) == len(results)
    for line, (failures, _) in zip(lines, results, strict=True):
        flags, _, stated_result = line.partition("    ")
        assert f": {failures} failures" in stated_result
        assert f" {failures} failures" in " ".join(
            CliRunner().invoke(main, ["read", str(path), *shlex.split(flags)]).output.split()
        )


def test_a_refusal_shows_the_first_rows(read):
    with pytest.raises(srgm.DataError) as refusal:
        read("T,Y / 1,8.2 / 2,7.5 / 3,9.3 / 4,1 / 5,77")
    assert "  T  Y\n  1  8.2\n  2  7.5\n  3  9.3\n  4  1\n\n" in str(refusal.value)


def test_no_reading_is_offered_where_none_works(read):
    with pytest.raises(srgm.DataError) as refusal:
        read(f"{WEEKS} / 4,-2")
    assert refusal.value.readings == []
    assert srgm.DataError("Anything else.").readings == []


def test_counts_are_offered_alone_where_the_other_column_is_no_time(read):
    text = " / ".join(f"{month % 12 + 1} {month % 3}" for month in range(5, 20))
    with pytest.raises(srgm.DataError) as refusal:
        read(text)
    assert {"kind": "counts", "time_column": "none", "count_column": 2} in refusal.value.readings
