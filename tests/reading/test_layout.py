"""The layout step alone: from a grid of cells to its tables. In a file's text, " / " stands for a line end."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from srgm.reading.grid import Grid
from srgm.reading.layout.find import find_tables
from srgm.reading.messages import Remark
from srgm.reading.options import Options
from srgm.reading.vocabulary import Meaning, meaning_of

WEEKS = "1,9 / 2,5 / 3,3 / 4,1"
SPACED_WEEKS = "1 9 / 2 5 / 3 3 / 4 1"
WEEKLY = f"week,bugs / {WEEKS}"
BUGS = "P-1,Crash,2026-03-02 / P-2,Hang,2026-03-04 / P-3,Leak,2026-03-09"
TRACKER = f"Key,Summary,Created / {BUGS}"
SHEET = None  # A workbook's sheet has no separator. Its cells are written here with commas.


def grid_of(text, separator=",", **more):
    lines = text.split(" / ")
    if separator == " ":
        rows = [line.split() for line in lines]
    else:
        rows = [line.split(separator or ",") if line else [] for line in lines]
    return Grid("data.csv", rows, range(1, len(rows) + 1), separator=separator, **more)


def tables_of(text, separator=",", **options):
    return find_tables(grid_of(text, separator), Options.of(options))


def table_of(text, separator=",", **options):
    (table,) = tables_of(text, separator, **options)
    return table


def written(table):
    """A table's header and rows, with commas between the cells."""
    return " / ".join(",".join(row) for row in [table.headers, *table.grid.rows])


def notes(table):
    return [remark.text for remark in table.grid.remarks if not remark.is_warning]


def warnings(table):
    return [remark.text for remark in table.grid.remarks if remark.is_warning]


def rows_of(template, numbers):
    """One row for each number, which stands for {0} in the template."""
    return " / ".join(template.format(number) for number in numbers)


# Headers


@pytest.mark.parametrize(
    ("above", "headers"),
    [
        ("Project,Pump / week,bugs", "week,bugs"),
        ("Defect report / week,bugs", "week,bugs"),
        ("Defect report,Defect report / x,y", "x,y"),
        ("Defect report", ","),
        ("Weekly defects", ","),
        (",Pump", ","),
        (",bugs", ",bugs"),
        ("# week,bugs", "# week,bugs"),
        ("#,Oops", "#,Oops"),
        ("# Pump,second rig", ","),
        ("week,2025", "week,2025"),
        ("Build,42 / Pump,Valve / week,2025", "week,2025"),
        ("Build,42 / week,bugs", "week,bugs"),
        ("Test,Cumulative / Week,Defects", "Week,Cumulative Defects"),
        ("Test,Closed / Week,Defects", "Week,Closed Defects"),
        ("Test,Software / Week,Defects", "Week,Defects"),
        ("Test,Defects / Week,UI", "Week,Defects UI"),
        ("Week,Defects / ,Found", "Week,Defects Found"),
        ("Week,Defects / Week,UI", "Week,Defects UI"),
        ("Time,Defects / h,", "Time (h),Defects"),
        ("Time,Defects / [h],[-]", "Time (h),Defects (-)"),
        ("Time,Oops / hours,count", "Time (hours),Oops (count)"),
        ("Elapsed,Software / hours,Defects", "Elapsed (hours),Defects"),
        ("Run,Oops / hours,Defects", "Run (hours),Defects"),
        ("hours,count", "hours,count"),
        ("Stage,Oops / Stage,Bugs", "Stage,Bugs"),
    ],
)
def test_the_header_is_found_among_the_lines_above_the_rows(above, headers):
    assert written(table_of(f"{above} / {WEEKS}")) == f"{headers} / {WEEKS}"


@pytest.mark.parametrize(
    ("text", "headers"),
    [
        ("Week,Total, / ,Hours,Bugs / 1,40,9 / 2,80,16", "Week,Total Hours,Total Bugs"),
        (",Pump,Valve / Week,Bugs,Bugs / 1,9,4 / 2,5,2", "Week,Pump Bugs,Valve Bugs"),
        ("Week,Bugs, / ,Found, / 1,9,x / 2,5,y", "Week,Bugs Found,"),
        ("Week,Bugs,, / ,Found,,Note / 1,9,,x / 2,5,,y", "Week,Bugs Found,,Note"),
        ("Week,Bugs,Note / Week,UI,Note / 1,9,x / 2,5,y", "Week,Bugs UI,Note"),
        ("Week,Bugs,Note / ,Found,(any) / 1,9,x / 2,5,y", "Week,Bugs Found,Note (any)"),
        ("Week,Bugs,Oops / Week,,Rig / 1,9,4 / 2,5,2", "Week,Bugs,Oops Rig"),
        ("Week,Bugs,,, / ,UI,Core,API,Docs / 1,2,3,4,5 / 2,3,4,5,6", "Week,Bugs UI,Bugs Core,Bugs API,Bugs Docs"),
        (",,Pump,Rig / Week,Bugs,, / 1,9,x,y / 2,5,x,y", "Week,Bugs,Pump,Rig"),
        (",,Pump,Rig / 1,9,x,y / 2,5,x,y", ",,,"),
        ("Cumulative / Failures / 9 / 14 / 17", "Cumulative Failures"),
        ("Pump / Gaps / 9 / 14 / 17", "Gaps"),
        ("Gaps / hours / 9 / 14 / 17", "Gaps (hours)"),
        ("Week,Bugs,Note / ,Found, / 1,9,x / 2,5,y", "Week,Bugs Found,Note"),
        ("Week,,Defects / ,Rig,Found / 1,4,9 / 2,4,5", "Week,Rig,Defects Found"),
        (",,Cumulative / Week,hours,Bugs / 1,40,9 / 2,40,14", "Week,hours,Cumulative Bugs"),
        ("Total / 9 / 14 / 17", "Total"),
        ("Pump / 9 / 14 / 17", "Pump"),
    ],
)
def test_a_header_of_several_lines_is_joined_column_by_column(text, headers):
    assert ",".join(table_of(text).headers) == headers


def test_a_name_is_not_spread_where_the_merged_cells_are_known():
    grid = grid_of("Week,Total, / ,Hours,Bugs / 1,40,9 / 2,80,16", SHEET, merged=True)
    assert find_tables(grid, Options())[0].headers == ["Week", "Total Hours", "Bugs"]


@pytest.mark.parametrize(
    ("above", "headers"),
    [
        ("week bugs", "week,bugs"),
        ("# week bugs", "week,bugs"),
        ("#week bugs", "#week,bugs"),
        ("# bugs", "#,bugs"),
        ("# second rig", ","),
        ("# rig", ","),
        ("Pump Valve / # measured in failure times", "Pump,Valve"),
        ("x y / (in days)", "x,y"),
        ("Tested by 3 people / x y", "x,y"),
        ("Weekly bug counts", ","),
        ("Failures", ","),
    ],
)
def test_the_header_of_a_table_cut_at_spaces(above, headers):
    assert written(table_of(f"{above} / {SPACED_WEEKS}", " ")) == f"{headers} / {WEEKS}"


@pytest.mark.parametrize(
    "text",
    [
        "1,9 / Week,5 / 3,3 / 4,1",
        "Parser,9 / 2,5 / 3,3",
        "Build,Pump,4 / Error,Valve,5 / Hang,Pump,2",
    ],
)
def test_a_row_of_data_is_no_header(text):
    assert len(table_of(text)) == len(text.split(" / "))


def test_a_short_fact_is_no_header():
    assert table_of("Build,42 / 1,9,40 / 2,5,40 / 3,3,40").headers == ["", "", ""]


def test_a_mistyped_row_does_not_replace_a_known_header():
    assert table_of("week,bugs / Week,9 / 2,5 / 3,3").headers == ["week", "bugs"]


# Other tools' files


def test_the_handbook_names_its_columns_in_prose():
    above = "1500 users of the system / Column1: Week / Column2: Bugs / (per release)"
    table = table_of(f"{above} / {SPACED_WEEKS}", " ")
    assert written(table) == f"Week,Bugs / {WEEKS}"
    assert table.prose == above.replace(" / ", "\n")
    assert notes(table) == ["Lines 1, 4, text above the table, were left out."]


@pytest.mark.parametrize(
    ("text", "headers"),
    [
        ("Hours / 1 4 1 / 2 11 1 / 3 9 2", "Failure number,Time between failures (Hours),Severity"),
        ("Hours / 1 9 40 1 / 2 5 40 1 / 3 2 40 1", "Interval,Failures,Interval length (Hours),Severity"),
        ("Weeks / 1 9 1 1 / 2 5 1 1 / 4 2 1 1", "Weeks,Failures,Interval length (Weeks),Severity"),
        ("Weeks / 1 9 1 1 / 2 5 2 1 / 3 2 1 1", "Interval,Failures,Interval length (Weeks),Severity"),
        ("Weeks / 1 9 1 / 2 5 1 / 3 2 1", ",,"),
        ("Pump / 1 4 1 / 2 11 1 / 3 9 2", ",,"),
        ("Hours / 4 11 9 / 20 7 31 / 52 18", ",,"),
        ("Hours / Pump / 1 4 1 / 2 11 1 / 3 9 2", ",,"),
        ("Hours / 3 30 113 81 115 / 9 2 20 20 15 / 138 50 77 24 108", ""),
    ],
)
def test_casre_has_a_unit_in_place_of_a_header(text, headers):
    assert ",".join(table_of(text, " ").headers) == headers


@pytest.mark.parametrize("separator", [" ", "\t"])
@pytest.mark.parametrize("further", [1, 2, 4])
def test_the_further_columns_of_casre_are_no_counts(further, separator):
    rows = ["Hours"] + [f"{week} {count} 8" + " 1" * further for week, count in [(1, 14), (2, 9), (3, 6), (4, 7)]]
    table = table_of(" / ".join(row.replace(" ", separator) for row in rows), separator)
    meanings = [meaning_of(header) for header in table.headers]
    assert meanings == [Meaning.PERIOD, Meaning.COUNT, Meaning.GAP] + [Meaning.OTHER] * further
    assert table.columns[1].cells == ["14", "9", "6", "7"]
    assert table.flaw is None


def test_a_sheet_is_no_casre_file():
    assert table_of("Hours / 1,4,1 / 2,11,1 / 3,9,2", SHEET).headers == ["", "", ""]


@pytest.mark.parametrize(
    ("text", "separator", "headers"),
    [
        ("week bugs / 1 1 9 / 2 2 5", " ", ",week,bugs"),
        ("week bugs / <dbl> <dbl> / 1 1 9 / 2 2 5", " ", ",week,bugs"),
        ("x\ty / 1\t1\t9 / 2\t2\t5", "\t", ",x,y"),
        ("Second rig / 1 1 9 / 2 2 5", " ", ",,"),
        ("week\tbugs / 1\t9\t / 2\t5\t", "\t", "week,bugs,"),
        ("week\tbugs / 1\t9 / 2\t5", "\t", "week,bugs"),
        ("Key\tSummary / P-1\tCrash", "\t", "Key,Summary"),
        ("week,bugs / 1,9,5 / 2,5,5", ",", "week,bugs"),
    ],
)
def test_r_leaves_its_row_names_without_a_header(text, separator, headers):
    assert ",".join(table_of(text, separator).headers) == headers


# Rows that are left out, and rows that are not


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (f"Pump / {WEEKLY}", "Line 1, text above the table, was left out."),
        (f"Build,42 / Rig,2 / Testers,3 /  / {WEEKLY}", "Lines 1-3, text above the table, were left out."),
        (f"Pump,Rig,4 / {WEEKLY}", "Line 1, text above the table, was left out."),
        (f"# Pump / // rig 2 / % March / {WEEKLY}", "Lines 1-3, a comment, were left out."),
        ("week,bugs / 1,9 / 2,5 / # weeks,bugs / 3,3 / 4,1", "Line 4, a comment, was left out."),
        ("week,bugs / 1,9 / 2,5 / week,bugs / 3,3 / 4,1", "Line 4, a repeated header, was left out."),
        (f"{WEEKLY} / Total,18", "Line 6, a total, was left out."),
        (f"{WEEKLY} / Total,18 / Average,4.5", "Lines 6-7, a total, were left out."),
        (f"{WEEKLY} / Total: all weeks,18", "Line 6, a total, was left out."),
        (f"{WEEKLY} / Total,#UNSAVED!", "Line 6, a total, was left out."),
        (f"{WEEKLY} / ,18", "Line 6, a total, was left out."),
        (f"{WEEKLY} / Source: the lab", "Line 6, text below the table, was left out."),
        (f"{WEEKLY} /  / Signed,Ann", "Line 7, text below the table, was left out."),
    ],
)
def test_what_is_rightly_left_out_gets_a_note(text, note):
    table = table_of(text)
    assert written(table) == WEEKLY
    assert table.grid.remarks == (Remark(note),)


@pytest.mark.parametrize(
    ("text", "start"),
    [
        ("week,bugs / 1,9 / 2,5 / Phase2 / 3,3 / 4,1", "Line 4, a remark among the rows"),
        (f"week,bugs / Phase 1 / {WEEKS}", "Line 2, a remark among the rows"),
        ("week,bugs / 1,9 / 2,5 /  / Phase 2,Phase 2 / 3,3 / 4,1", "Line 5, a remark among the rows"),
        (f"{WEEKLY} /  / MTBF,2.5", "Line 7, text below the table"),
        (f"{WEEKLY} / Summary / MTBF,2.5", "Lines 6-7, text below the table"),
        (f"0,12 / {WEEKLY}", "Line 1, text above the table"),
    ],
)
def test_what_could_hold_failures_gets_a_warning(text, start):
    table = table_of(text)
    assert written(table) == WEEKLY
    assert [warning.startswith(start) for warning in warnings(table)] == [True]


def test_only_a_full_row_with_a_value_above_the_header_gets_a_warning():
    assert warnings(table_of(f"P-0,Typo,2026-03-01 / {TRACKER}"))
    assert not warnings(table_of(f"Pump,Rig,Ann /  / {TRACKER}"))
    assert not warnings(table_of(f"Build,42 / {TRACKER}"))


@pytest.mark.parametrize(
    "text",
    [
        f"sep=, / {WEEKLY}",
        f"week,bugs / ----,---- / {WEEKS}",
        "week,bugs / 1,9 / 2,5 /  / 3,3 / 4,1 / ,",
    ],
)
def test_blank_rows_and_drawn_lines_need_no_remark(text):
    table = table_of(text)
    assert (written(table), table.grid.remarks) == (WEEKLY, ())


@pytest.mark.parametrize(
    "text",
    [
        "Key,Summary,Created / P-1,Error,unknown / P-2,Bug, / P-3,Hang,2026-03-02 / P-4,Open,TBD",
        "Key,Summary,Created / P-1,Crash,2026-03-02 / P-2,Hang,today / P-3,Leak,2026-03-09",
        "Key,Summary,Created / P-1,Crash,2026-03-02 / P-2,Hang,no date / P-3,Leak,2026-03-09",
        f"Key,Summary,Created / P-0,Typo,no date / {BUGS}",
        f"Key,Summary,Created / ,,unknown / {BUGS}",
        "Summary,Votes,Created / Total,0,2 Mar 2026 / Hang,0,3 Mar 2026 / ,0,4 Mar 2026",
        "Summary,Votes,Created / Total,0,2.3.2026 / Hang,0,3.3.2026 / Leak,0,4.3.2026",
        "Summary,Votes,Owner,Area,State / Hang,1,Ann,UI,open / Total,2,Bo,Core,open / Leak,0,Cy,UI,open",
        "Summary,Owner,Created / Hang,Ann,2026-03-02 / Total,Bo, / Leak,Cy,2026-03-09",
        "Number,Summary,Created / #11,Crash,2026-03-02 / #12,Hang,2026-03-04 / #13,Leak,2026-03-09",
        "Summary,Created / Crash,2026-03-02 / #include fails,TBD / Leak,2026-03-09",
        "Summary,Created / Crash,2026-03-02 / Hang, / Leak,2026-03-09",
        "Summary,Created / Crash,2026-03-02 / 404,2026-03-04 / Leak,2026-03-09",
        "week,bugs / 1,9 / #N/A,#N/A / 3,3",
        "week,bugs / 1,9 / 2,5 / 3;3 / 4,1",
        "week,bugs / 1,9 / 2,5 / three,3 / 4,1",
        "week,bugs / 1,9 / 2,5 / 3,14",
        "week,bugs / 1,9 / 2,5 / ,13",
        "week,bugs / 1,9 / ,9",
        "week,bugs / 1,9 / 2,x / ,9",
        "gap / 4 / n/a / 9",
        "gap / 4 / about ten / 9",
        "gap / 4 / 11 / 9 / ten",
        "Key,Summary / P-1,Crash / P-2,Hang",
    ],
)
def test_no_row_that_may_be_data_is_left_out(text):
    assert written(table_of(text)) == text


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("Summary,Created / Crash,2026-03-02 /  / 404,2026-03-04 / Leak,2026-03-09", [2, 4, 5]),
        ("week,bugs / 1,9 / 2,5 /  / ,3 / 4,1", [2, 3, 5, 6]),
        ("week,bugs /  / 1,9 /  / 2,5 /  / three,3 /  / 4,1", [3, 5, 7, 9]),
        ("week,bugs /  / one,9 / 2,5 / 3,3", [3, 4, 5]),
        (f"{TRACKER} / Exported by Ann", [2, 3, 4]),
        (f"Summary,Created / # Pump,Rig / {rows_of('Crash,2026-03-0{}', [2, 3, 4])}", [3, 4, 5]),
        ("Summary,Created / Crash,2026-03-02 / # paused / Hang,2026-03-04 / Leak,2026-03-09", [2, 4, 5]),
        (f"{WEEKLY} / Total,18 / Signed,Ann", [2, 3, 4, 5]),
        ("gap / 4 / 11 / 9 / (3 rows)", [2, 3, 4]),
        ("week,bugs / 1,9 / 2,5 / Phase 2 / 3,3,late / 4,1", [2, 3, 5, 6]),
    ],
)
def test_the_lines_that_are_data(text, lines):
    assert list(table_of(text).grid.lines) == lines


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("week bugs / 1 9 / # 2 7 / 2 5 / # found bugs / 3 3", [2, 4, 6]),
        ("week bugs / 1 9 / 2 5 / Phase two began here / 3 3", [2, 3, 5]),
        ("week bugs / 1 9 / 2 5 / 3 3 / Tested by our own people", [2, 3, 4]),
        ("week bugs / 1 9 / 2 5 /  / 3 3 7 / 4 1", [2, 3, 5, 6]),
        ("key summary date / P-1 Crash 2026-03-02 / P-2 Hang 2026-03-04", [2, 3]),
    ],
)
def test_the_lines_that_are_data_between_spaces(text, lines):
    assert list(table_of(text, " ").grid.lines) == lines


def test_a_long_file_is_classified_like_a_short_one():
    others = ["# 1,000 tests by now", "Subtotal,14", "week,bugs", "", "% 2"]
    table = table_of(" / ".join([WEEKLY, rows_of("{},1", range(5, 400)), *others, rows_of("{},1", range(400, 500))]))
    assert table.columns[0].cells == [str(week) for week in range(1, 500)]


def test_a_long_file_with_labels_first_keeps_its_totals_apart():
    table = table_of(" / ".join(["week,bugs", "Total,499", rows_of("Week {},1", range(1, 500)), "Total,499"]))
    assert (len(table), len(table.totals)) == (499, 2)


def test_a_comment_with_a_number_is_found_in_a_long_file():
    rows = [rows_of("r{0},{0},1", range(1, 400)), "# tests so far: 1,000", rows_of("r{0},{0},1", range(400, 500))]
    assert len(table_of(" / ".join(["run,week,bugs", *rows]))) == 499


def test_only_sums_of_all_the_rows_are_kept_as_totals():
    table = table_of("week,bugs / 1,9 / 2,5 / Total,14 / 3,3 / 4,1 / Subtotal,4 / Average,4.5 / Grand total,18")
    assert table.totals == [["Grand total", "18"]]
    assert table_of(f"{WEEKLY} / ,18").totals == [["", "18"]]


def test_a_table_need_not_start_in_the_first_column():
    table = table_of(",week,bugs / ,1,9 / ,2,5 / ,3,3 / ,,17", SHEET)
    assert written(table) == ",week,bugs / ,1,9 / ,2,5 / ,3,3"


# Several tables


@pytest.mark.parametrize(
    ("first", "between", "second"),
    [
        (WEEKLY, " /  / Valve / ", "week,bugs / 1,7 / 2,3 / 3,2"),
        (WEEKLY, " / ", "day,failures / 1,7 / 2,3 / 3,2"),
        (WEEKLY, " /  / ", "x,y / 1,7 / 2,3 / 3,2"),
        (f"x,y / {WEEKS}", " / ", "week,z / 1,7 / 2,3 / 3,2"),
        ("gap / 4 / 11 / 9", " / ", "gap / 7 / 3 / 2"),
        (WEEKLY, " /  / ", TRACKER),
    ],
)
def test_tables_one_under_another(first, between, second):
    assert [written(table) for table in tables_of(first + between + second)] == [first, second]


def test_each_table_has_its_own_prose_and_totals():
    first, second = tables_of(f"Pump / {WEEKLY} / Total,18 /  / Valve / week,bugs / 1,7 / 2,3 / 3,2 / Total,12")
    assert (first.totals, second.totals) == ([["Total", "18"]], [["Total", "12"]])
    assert "Pump" in first.prose and "Pump" not in second.prose and "Valve" in second.prose
    assert notes(first) == ["Lines 1, 9, text above the table, were left out.", "Lines 7, 14, a total, were left out."]


def test_a_remark_belongs_to_the_table_that_it_stands_in():
    first, _ = tables_of(f"week,bugs / 1,9 / 2,5 / Phase 2 / 3,3 /  / {WEEKLY}")
    assert warnings(first)[0].startswith("Line 4, a remark among the rows")


def test_values_between_two_tables_get_a_warning():
    first, _ = tables_of(f"{WEEKLY} /  / MTBF,2.5 /  / {WEEKLY}")
    assert warnings(first)[0].startswith("Line 7, text below the table")


def test_a_bug_on_two_pages_does_not_start_a_table():
    assert len(table_of(f"{TRACKER} / Key,Summary,Created / P-3,Leak,2026-03-09 / P-4,Typo,2026-03-10")) == 5


def test_a_row_without_values_does_not_start_a_table():
    assert len(table_of("Created / 2026-03-02 / no date / 2026-03-04 / 2026-03-09")) == 4
    assert len(table_of("week,hours,bugs / 1,40,9 / 2,40,5 / holiday week,no hours,? / 4,40,3 / 5,40,1")) == 5


def test_a_list_of_facts_is_a_table_only_if_there_is_no_other():
    facts = "Item,Value / Rigs,2 / Testers,3 / Cases,40"
    assert written(table_of(f"{facts} /  / {WEEKLY}")) == WEEKLY
    assert written(table_of(facts)) == facts


def test_of_tables_that_are_all_too_short_the_likeliest_is_returned():
    assert table_of("Rigs,2 / Testers,3 /  / week,bugs / 1,9").headers == ["week", "bugs"]


@pytest.mark.parametrize("text", ["", "Hours", "week,bugs", "# nothing yet", "Column1: Week"])
def test_a_file_without_rows_has_no_table(text):
    assert tables_of(text) == []


# Across the page


@pytest.mark.parametrize(
    ("text", "separator", "headers"),
    [
        ("week,1,2,3,4 / bugs,9,5,3,1", ",", "week,bugs"),
        ("Project,Pump / week,1,2,3,4 / bugs,9,5,3,1 / Signed", ",", "week,bugs"),
        ("Pump / x,1,2,3,4 / y,9,5,3,1", ",", "x,y"),
        ("Defect report / Week,1,2,3,4,Total / Bugs,9,5,3,1,18", ",", "Week,Bugs"),
        ("Week 1 2 3 4 / Faults found 9 5 3 1", " ", "Week,Faults found"),
        ("1 2 3 4 / 9 5 3 1", " ", ","),
        (",week,1,2,3,4 / ,bugs,9,5,3,1", SHEET, "week,bugs"),
    ],
)
def test_a_table_that_runs_across_is_turned(text, separator, headers):
    table = table_of(text, separator)
    assert written(table) == f"{headers} / {WEEKS}"
    assert table.grid.row_word == "column"
    assert (table.grid.separator is None) == (separator is SHEET)
    assert notes(table)[0] == "The table has its series in rows, so it was read from left to right."


def test_the_rows_of_a_turned_table_have_the_numbers_of_their_columns():
    assert list(table_of("1 2 3 4 / 9 5 3 1", " ").grid.lines) == [1, 2, 3, 4]


def test_the_corner_of_a_turned_table_may_name_the_labels_and_not_the_periods():
    assert table_of("Severity,1,2,3 / Major,9,5,3 / Minor,7,3,2").headers == ["", "Major", "Minor"]


def test_a_turned_table_may_have_labels_and_gaps():
    table = table_of("Pump /  / week,W1,W2,W3 / bugs,9,n/a,3")
    assert written(table) == "week,bugs / W1,9 / W2,n/a / W3,3"
    assert notes(table)[1] == "The text around it was left out (line 1)."


@pytest.mark.parametrize(
    "text",
    [
        "Parser,9,5,3 / Editor,4,2,1 / Server,7,3,2",
        "Bugs,9,5 / Errors,4,2 / Faults,7,3",
        "Error,9,5,3,late / Bug,4,2,1,fixed",
        pytest.param(rows_of("Error,{},5,3", range(400)), id="long"),
        "W1,9,5,3,1,4,4 / W2,4,2,1,1,4,4 / W3,7,3,2,1,4,4",
        "Module,a,b,c / Bugs,9,5,3 / Faults,4,2,1",
        "Bugs,9,5,3 / Faults,4,2,1 / Owner,Ann",
        "Pump / 1,9,40 / 2,5,40",
        "1,9 / 2,5",
    ],
)
def test_a_table_that_runs_down_is_not_turned(text):
    assert table_of(text).grid.row_word == "line"


# Side by side


@pytest.mark.parametrize(
    ("text", "separator", "headers"),
    [
        ("week,bugs,,week,bugs / 1,9,,4,1 / 2,5,,, / 3,3,,,", ",", "week,bugs"),
        ("week,bugs,week,bugs / 1,9,2,5 / 3,3,4,1 / ,,,", ",", "week,bugs"),
        (f"week,bugs,week,bugs / {WEEKS}", ",", "week,bugs"),
        ("Rig 2 / ----- / T(i) C(i) T(i) C(i) / (in days) / 1 9 4 1 / 2 5 / 3 3", " ", "T(i),C(i)"),
    ],
)
def test_blocks_that_continue_one_another_are_one_table(text, separator, headers):
    table = table_of(text, separator)
    assert written(table) == f"{headers} / {WEEKS}"
    assert notes(table)[-1] == "The table is in 2 blocks side by side, which were read as one."


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("1,9,4,2 / 2,5,5,1 / 3,3,6,0", "953210"),
        ("1,9,2,5 / 3,3,4,2 / 5,1,6,0", "953210"),
        ("date,n,date,n / 2026-02-27,9,2026-03-01,3 / 2026-02-28,5,2026-03-02,1", "9531"),
        ("week,n,week,n / Week 1,9,Week 3,3 / Week 2,5,Week 4,1", "9531"),
        ("week,n,week,n / 1,0,4,0 / 2,0,5,0 / 3,0,6,0 / ,,7,1", "0000001"),
        ("week,n,note,week,n,note / 1,9,a,3,3,c / 2,5,b,4,1,d", "9531"),
    ],
)
def test_blocks_are_put_in_the_order_of_a_rising_column(text, counts):
    assert "".join(table_of(text).columns[1].cells) == counts


def test_long_blocks_that_run_along_each_line_are_not_read_downwards():
    rows = " / ".join(f"{week},1,{week + 1},1" for week in range(1, 40, 2))
    assert table_of(f"week,bugs,week,bugs / {rows}").columns[0].cells == [str(week) for week in range(1, 41)]


@pytest.mark.parametrize(
    "text",
    [
        "week,bugs,,week,bugs / 1,9,,1,7 / 2,5,,2,3 / 3,1,,3,2",
        "Release 1,,Release 2, / week,bugs,week,bugs / 1,9,1,7 / 2,5,2,3 / 3,1,3,2",
        "week,bugs,week,bugs / 1,9,2,7 / 2,5,3,3 / 3,1,4,2",
    ],
)
def test_two_series_side_by_side_are_two_tables(text):
    tables = tables_of(text)
    assert ["".join(table.columns[1].cells) for table in tables] == ["951", "732"]
    assert not any(table.beside for table in tables)


def test_a_few_rising_numbers_do_not_join_two_tables():
    assert len(tables_of("week,note,week,note / 1,1,2,x / 2,x,3,2 / 3,x,4,3")) == 2


@pytest.mark.parametrize("text", ["1,9,40,2 / 2,5,55,1 / 3,3,90,0", "5,9,5,2 / 5,5,5,1 / 5,3,5,0"])
def test_four_columns_without_a_header_are_usually_one_table(text):
    assert written(table_of(text)) == f",,, / {text}"


def test_a_helper_table_stands_beside():
    first, second = tables_of("week,bugs,,share / 1,9,,0.5 / 2,5,,0.3 / 3,3 / 4,1 / Total,18")
    assert (written(first), first.beside, first.totals) == (WEEKLY, False, [("Total", "18")])
    assert (written(second), second.beside) == ("share / 0.5 / 0.3", True)


@pytest.mark.parametrize(
    "text",
    [
        "week,bugs,,hours / 1,9,,40 / 2,5,,32 / 3,3,,44",
        "week,,bugs / 1,,9 / 2,,5 / 3,,3 / 4,,",
        "week,bugs" + ",,note" * 25 + " / 1,9,,x / 2,5 / 3,3",
    ],
)
def test_an_empty_column_does_not_always_split_a_table(text):
    assert written(table_of(text)) == text


@pytest.mark.parametrize(
    ("text", "numbers", "order"),
    [
        ("3 1 4 1 5 9 / 2 6 5 3 5 8 / 9 7", "3 1 4 1 5 9 2 6 5 3 5 8 9 7", "line by line"),
        ("1 8 20 41 70 / 2 9 24 50 88 / 5 15 33 52", "1 2 5 8 9 15 20 24 33 41 50 52 70 88", "column by column"),
    ],
)
def test_a_list_printed_in_lines_is_one_column(text, numbers, order):
    table = table_of(text, " ")
    assert table.columns[0].cells == numbers.split()
    assert order in warnings(table)[0]
    assert table.flaw is None


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("3,1,4,1,5 / 2,6,5,3,5 / 9,7,9,3,2", {"time_column": 1}),
        ("3,1,4,1,5 / 2,6,5,3,5 / 9,7,9,3,2", {"length_column": 1}),
        ("3,1,4,1,5 / 2,6,5,3,5 / 9,7,9,3,2", {"count_column": 1}),
        ("a,b,c,d,e / 3,1,4,1,5 / 2,6,5,3,5 / 9,7,9,3,2", {}),
        ("1,1,4,1,5 / 2,6,5,3,5 / 3,7,9,3,2", {}),
        ("3,1,4,1,x / 2,6,5,3,y / 9,7,9,3,z", {}),
        (" / ".join(["3,1,4,1,5", "2,6,5,3,5", "9,7,9,3,2"] * 101), {}),
    ],
    ids=["time", "length", "count", "header", "numbered", "text", "long"],
)
def test_a_table_of_numbers_is_no_list(text, options):
    (table,) = find_tables(grid_of(text), Options(**{name: str(value) for name, value in options.items()}))
    assert len(table.headers) == 5


# Cells that went astray


@pytest.mark.parametrize(
    ("text", "separator", "message"),
    [
        ("week,bugs / 1,9 / 2,5,7 / 3,3", ",", "data.csv, line 3: this row has 3 cells, but the table has 2 columns."),
        ("week bugs / 1 9 / 2 / 3 3", " ", "data.csv, line 3: this row has 1 cell, but the table has 2 columns."),
        ("1 9 / 2 5 7 / 3 3", " ", "data.csv, line 2: this row has 3 cells, but the table has 2 columns."),
    ],
)
def test_a_row_of_the_wrong_width_is_a_flaw(text, separator, message):
    assert str(table_of(text, separator).flaw).startswith(message)


def test_short_rows_and_cells_on_a_sheet_are_no_flaw():
    assert table_of("week,bugs,note / 1,9,late / 2,5 / 3,3").flaw is None
    table = table_of("week,bugs / 1,9 / 2,5,7 / 3,3", SHEET)
    assert (table.headers, table.flaw) == (["week", "bugs", ""], None)


@pytest.mark.parametrize(
    ("summary", "is_suspect"),
    [
        ("Crash,2026-03-02\nP-2,Hang", True),
        ("Crash after step\n2", False),
        ("First, save\nThen, print", False),
        ("404", False),
    ],
)
def test_stray_quotes_that_swallow_rows_get_a_warning(summary, is_suspect):
    rows = [["Key", "Summary", "Created"], ["P-1", summary, "2026-03-04"], ["P-3", "Leak", "2026-03-09"]]
    (table,) = find_tables(Grid("data.csv", rows, [1, 2, 4], separator=","), Options())
    expected = [
        "A quote on line 2 may not be closed, so the rows after it may have been read as part of one cell. Check the "
        "file."
    ]
    assert warnings(table) == (expected if is_suspect else [])


def test_a_cell_of_several_lines_on_a_sheet_is_no_stray_quote():
    assert not warnings(table_of(f"{TRACKER} / P-4,Crash after step\n2,2026-03-10", SHEET))


# Any grid


@pytest.mark.parametrize("text", [f"Pump / {WEEKLY}", "week,1,2,3,4 / bugs,9,5,3,1", "3,1,4,1,5 / 2,6,5,3,5 / 9,7,9"])
def test_the_remarks_of_the_grid_are_kept(text):
    earlier = Remark("The text is not UTF-8.")
    (table,) = find_tables(grid_of(text, remarks=(earlier,)), Options(sheet="2"))
    assert table.grid.remarks[0] == earlier
    assert len(table.grid.remarks) == 2


CELLS = ["", " ", "#", "# x", "1", "2", "3", "14", "n/a", "week", "bugs", "Total", "Hours", "x y", "Column1: a", "---"]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=6), max_size=9),
    st.sampled_from([",", " ", "\t", SHEET]),
)
def test_any_grid_gives_tables_of_its_own_cells_and_is_not_changed(rows, separator):
    grid = Grid("data.csv", [list(row) for row in rows], range(1, len(rows) + 1), separator=separator)
    for table in find_tables(grid, Options()):
        assert len(table) == len(table.grid.lines) > 0
        assert table.headers
    assert grid.rows == rows
