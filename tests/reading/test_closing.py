"""Closing dates and counts of corrected faults give the open bugs at each time."""

import json

import pandas as pd
import pytest
from reading_tools import INPUTS, read  # noqa: F401

import srgm
from srgm.locations import DATA

# ruff: noqa: F811
BUGS = " / a,2026-03-02,2026-03-04 / b,2026-03-03, / c,2026-03-03,2026-03-03 / d,2026-03-05,2026-03-06 / e,2026-03-06,"


def open_bugs(data):
    return data.backlog and data.backlog.open_at(data.times).tolist()


@pytest.mark.parametrize(
    "header",
    ["Resolved", "ResolutionDate", "closed_at", "closedAt", "Closed Date", "Date fixed", "cf_last_resolved", "Gelöst"],
)
def test_closing_dates_are_found(read, header):
    data = read(f"Summary,Created,{header}{BUGS}")
    assert (open_bugs(data), data.options["closed_column"]) == ([1, 2, 1, 2, 2], header)


@pytest.mark.parametrize("header", ["Updated", "Due date", "Closed by", "Fixed in version"])
def test_other_dates_are_used_only_on_request(read, header):
    assert read(f"Summary,Created,{header}{BUGS}").backlog is None
    assert open_bugs(read(f"Summary,Created,{header}{BUGS}", closed_column=3)) == [1, 2, 1, 2, 2]


def test_other_finished_work_is_not_closed_bugs(read):
    assert read("sprint,bugs,story points completed / 1,9,3 / 2,5,4 / 3,2,1").backlog is None


def test_closing_dates_can_be_ignored(read):
    assert read(f"Summary,Created,Resolved{BUGS}", closed_column="none").backlog is None


def test_an_empty_column_means_that_all_are_open(read):
    assert open_bugs(read("Summary,Created,Resolved / a,2026-03-02, / b,2026-03-04,")) == [1, 1, 2]


@pytest.mark.parametrize("end", ["2026-09-06", "2026-10-14", "2026-11-30"])
def test_a_past_end_uses_no_later_closing(end):
    rows = pd.read_csv(INPUTS / "jira_full.csv")
    bugs = rows[(rows["Issue Type"] == "Bug") & (rows.Resolution != "Duplicate")]
    created, resolved = (pd.to_datetime(bugs[name], format="%d/%b/%y %I:%M %p") for name in ("Created", "Resolved"))
    next_day = pd.Timestamp(end) + pd.Timedelta(days=1)
    data = srgm.read(INPUTS / "jira_full.csv", end=end)
    assert open_bugs(data)[-1] == ((created < next_day) & ~(resolved < next_day)).sum() > 0


def test_the_status_overrules_a_date_that_is_missing_or_stale(read):
    header = "Summary,Status,Created,Updated,Resolved"
    data = read(
        f"{header} / a,Done,2026-03-02,2026-03-03, / b,Reopened,2026-03-02,2026-03-04,2026-03-03", end="2026-03-04"
    )
    assert open_bugs(data) == [2, 1, 1]
    assert "blank for 1 bug whose status is closed" in data.warnings[0]


@pytest.mark.parametrize(
    ("still_open", "finished"),
    [
        ({"name": "Parked", "is_closed": False}, {"name": "Shipped", "is_closed": True}),  # Redmine
        (
            {"name": "Parked", "statusCategory": {"key": "new", "name": "To Do"}},  # Jira
            {"name": "Shipped", "statusCategory": {"key": "done", "name": "Done"}},
        ),
        ("Aberto", "Fechado"),
        ("To Do", "Won't Do"),
    ],
)
def test_a_tracker_says_which_of_its_own_statuses_are_closed(read, still_open, finished):
    statuses = {"2026-03-02": still_open, "2026-03-03": finished, "2026-03-04": finished}
    bugs = [{"id": day, "status": status, "created_on": day, "closed_on": day} for day, status in statuses.items()]
    data = read(json.dumps(bugs))
    assert (open_bugs(data), data.warnings) == ([1, 1, 1], [])


def test_a_status_without_closing_dates_is_noted(read):
    data = read("Summary,Status,Created / a,Done,2026-03-02 / b,Open,2026-03-04")
    assert data.backlog is None
    assert any("shows 1 bug as open" in note for note in data.notes)


def test_open_bugs_from_before_the_start_get_a_warning(read):
    data = read(f"Summary,Created,Resolved{BUGS} / f,2026-03-08,", start="2026-03-04")
    assert open_bugs(data)[-1] == 2
    assert "1 bug from before the start" in data.warnings[0]


def test_a_bad_closing_date_leaves_the_open_bugs_unknown(read):
    data = read(f"Summary,Created,Resolved{BUGS}soon")
    assert (data.failures, data.backlog) == (5, None)
    assert '"soon"' in data.warnings[0]


def test_a_short_log_has_open_bugs_too(read):
    rows = "a,2026-03-02 10:00,2026-03-02 11:30 / b,2026-03-02 11:00, / c,2026-03-02 12:00,2026-03-02 15:00"
    assert open_bugs(read(f"Summary,Created,Resolved / {rows}", end="2026-03-02 13:00")) == [1, 2, 2]


@pytest.mark.parametrize(
    "text",
    [
        "week,found,fixed / 1,9,2 / 2,5,6 / 3,2,4",
        "week,found,fixed / 1,9,2 / 2,5,8 / 3,2,12",
        "week,new bugs,cumulative closed / 1,9,2 / 2,5,8 / 3,2,12",
        "week,cumulative detected,corrected / 3,16,12 / 2,14,8 / 1,9,2",
        "date,bugs,resolved / 2026-03-02,9,2 / 2026-03-09,5,6 / 2026-03-16,2,4",
    ],
)
def test_counts_of_corrected_faults(read, text):
    assert open_bugs(read(text)) == [7, 6, 4]


def test_a_start_keeps_the_backlog_of_a_table():
    data = srgm.read(DATA / "musa_weekly.csv", count_column="cumulative_detected", start=9, end=12)
    assert open_bugs(data) == open_bugs(srgm.read(data.to_frame())) == [16, 14, 24, 12]
    assert open_bugs(srgm.read("musa_weekly_detected", start=9, end=12)) == [16, 14, 24, 12]


def test_days_that_are_added_up_keep_their_open_bugs():
    days = pd.DataFrame({"date": pd.date_range("2026-03-02", periods=21), "bugs": 3, "fixed": [1, 2, 3] * 7})
    assert open_bugs(srgm.read(days, period="week")) == [8, 15, 21]


def test_only_the_chosen_rows_are_closed(read):
    rows = "1,High,2,1 / 1,Low,7,5 / 2,High,1,0 / 2,Low,5,6 / 3,High,1,2 / 3,Low,1,1"
    assert open_bugs(read(f"week,severity,bugs,fixed / {rows}", where="severity=High")) == [1, 2, 1]


def test_more_closed_than_found_leaves_the_open_bugs_unknown(read):
    data = read("week,found,fixed / 1,2,9 / 2,5,1 / 3,2,4")
    assert data.backlog is None
    assert "more bugs closed than found" in data.source


def with_status(status, closing_date):
    rows = (f"a,{status},2026-03-0{day},{closing_date}" for day in (2, 3, 4))
    return " / ".join(["Summary,Status,Created,Closed", *rows])


@pytest.mark.parametrize("status", ["Re-opened", "Reopen", "Not fixed", "Retest failed", "In Review", "Feedback"])
def test_a_bug_that_was_reopened_is_open(read, status):
    assert open_bugs(read(with_status(status, "2026-03-04"))) == [1, 2, 3]


@pytest.mark.parametrize("status", ["Won't Fix", "Cancelled", "Released"])
def test_a_bug_that_nobody_will_work_on_is_closed(read, status):
    assert open_bugs(read(with_status(status, ""))) == [0, 0, 0]


def test_an_unknown_status_with_a_closing_date_gets_a_warning(read):
    data = read(with_status("Parked", "2026-03-04"))
    assert open_bugs(data) == [1, 2, 0]
    assert 'even if its status is "Parked"' in data.warnings[0]


@pytest.mark.parametrize("placeholder", ["1970-01-01", "1900-01-01", "0001-01-01T00:00:00Z", "0000-00-00 00:00:00"])
def test_a_placeholder_is_no_closing_date(read, placeholder):
    text = (
        f"Summary,Created,Resolved / a,2026-03-02,2026-03-03 / b,2026-03-03,{placeholder} / c,2026-03-04,{placeholder}"
    )
    assert open_bugs(read(text)) == [1, 1, 2]


def test_a_closing_date_before_the_creation_date_gets_a_warning(read):
    assert "before the creation date in 1 row" in read(f"Summary,Created,Resolved{BUGS}2025-03-06").warnings[0]


BY_SEVERITY = "week,critical,major,critical fixed,major fixed / 1,3,9,1,2 / 2,1,6,2,5 / 3,1,4,2,6"


def test_the_fixes_of_other_failures_are_never_subtracted(read):
    assert read(BY_SEVERITY, count_column="major").backlog is None
    assert read(BY_SEVERITY, count_column="critical+major").backlog is None
    assert read("week,critical,major,fixed / 1,3,9,2 / 2,1,6,2 / 3,1,4,1", count_column="critical").backlog is None
    data = read(BY_SEVERITY, count_column="critical+major", closed_column="critical fixed+major fixed")
    assert open_bugs(data) == open_bugs(read(BY_SEVERITY, **data.options)) == [9, 9, 6]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("week,found,planned fixes,actual fixes / 1,9,8,2 / 2,5,5,1 / 3,2,3,2", [7, 11, 11]),
        ("week,found,to be fixed / 1,9,8 / 2,5,5 / 3,2,3", None),
        ("week,found,fixed,cumulative fixed / 1,9,2,2 / 2,5,6,8 / 3,2,4,12", [7, 6, 4]),
        ("week,cumulative found,fixed this week / 1,9,2 / 2,14,4 / 3,16,6", [7, 8, 4]),
        ("week,new,closed,open / 1,9,2,107 / 2,5,6,106 / 3,2,4,104", [107, 106, 104]),
        ("date,new bugs,open bugs / 2026-03-02,9,7 / 2026-03-09,5,8 / 2026-03-16,2,3", [7, 8, 3]),
    ],
)
def test_what_the_headers_say_of_fixes_is_believed(read, text, expected):
    data = read(text)
    assert (open_bugs(data), data.warnings) == (expected, [])


def test_a_count_of_open_bugs_that_does_not_add_up_gets_a_warning(read):
    data = read("week,new,closed,open / 1,9,2,7 / 2,5,6,9 / 3,2,4,4")
    assert open_bugs(data) == [7, 9, 4]
    assert "do not add up" in data.warnings[0]
