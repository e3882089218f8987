"""Each guessing rule has a file that is read rightly with it, and otherwise without it."""

import pytest
from reading_tools import read  # noqa: F401

import srgm
from srgm.reading.guessing import rules

# ruff: noqa: F811
ASKS = "the reader asks"


def table(header, *columns):
    return " / ".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


DAYS = ["2026-03-02", "2026-03-03", "2026-03-09"]
MONDAYS = ["2026-03-02", "2026-03-09", "2026-03-16"]
WEEKS = [1, 2, 3]
COUNTS = [9, 5, 2]

# Each rule's file and the options given. Then come the options that the reader must choose, and a part of its warning.
CASES = {
    "a_tracker_lists_bugs": (table("Key,Created,Errors", "abc", DAYS, COUNTS), {}, {"kind": "events"}, ""),
    "a_total_beats_its_parts": (
        table("week,bugs A,bugs B,all bugs", WEEKS, [4, 2, 1], [5, 3, 1], COUNTS),
        {},
        {"count_column": "all bugs"},
        "",
    ),
    "severities_are_only_parts": (table("Week,Critical bugs,Major", WEEKS, [1, 0, 1], COUNTS), {}, ASKS, ""),
    "one_named_type_stands_alone": (
        table("Week,UI bugs,Server", WEEKS, [1, 0, 1], COUNTS),
        {},
        {"count_column": "UI bugs"},
        "one of several types",
    ),
    "a_running_total_is_not_added_up_again": (
        table("time,failure time", [4, 6, 2, 3, 9], [4, 10, 12, 15, 24]),
        {"kind": "gaps"},
        {"time_column": "time"},
        "",
    ),
    "a_header_names_counts": (table("x,failures", [7, 1, 4], COUNTS), {}, {"count_column": "failures"}, "Each row"),
    "a_given_time_column_times_the_failures": (
        table("cumulative time,x", [10, 25, 31], COUNTS),
        {"time_column": 1},
        {"kind": "times"},
        'give kind="counts", count_column="x"',
    ),
    "numbers_beside_a_time_may_be_counts": (table("cumulative hours,NCRs", [10, 20, 30], COUNTS), {}, ASKS, ""),
    "the_numbers_of_a_bug_only_describe_it": (
        table("date,description,qty", MONDAYS, "abc", COUNTS),
        {},
        {"kind": "events"},
        'give kind="counts", count_column="qty"',
    ),
    "no_header_is_contradicted": (table("severity,x", [2, 1, 2], COUNTS), {"kind": "gaps"}, {"time_column": "x"}, ""),
    "a_header_names_failure_times": (table("x,TBF", [7, 1, 4], COUNTS), {}, {"time_column": "TBF"}, ""),
    "the_date_is_filled_in": (
        table("Summary,Reported,Opened", "abc", DAYS, ["", "", DAYS[0]]),
        {},
        {"time_column": "Reported"},
        "",
    ),
    "the_date_is_called_created": (
        table("Summary,Found,Created", "abc", MONDAYS, DAYS),
        {},
        {"time_column": "Created"},
        "",
    ),
    "counts_are_whole_numbers": (
        table("week,defects,defects per KLOC", WEEKS, COUNTS, [0.9, 0.5, 0.2]),
        {},
        {"count_column": "defects"},
        "",
    ),
    "row_numbers_are_not_failures": ("1 2 1 / 2 3 1 / 3 7 1", {"kind": "gaps"}, {"time_column": 2}, ""),
    "a_table_of_periods_holds_counts": (table("week,x", WEEKS, COUNTS), {}, ASKS, ""),
    "a_named_time_is_used": (table("x,week,NCRs", [3, 4, 8], WEEKS, COUNTS), {}, ASKS, ""),
    "the_calendar_is_the_usual_time": (
        table("hours,week,bugs", [3, 4, 8], WEEKS, COUNTS),
        {},
        {"time_column": "week"},
        "",
    ),
    "an_unknown_time_rises": (table("x,bugs", [3, 4, 8], COUNTS), {}, {"time_column": "x"}, "was read as the time"),
    "the_finer_period_is_the_time": (
        table("Year,Month,Defects", [2025, 2025, 2026], [11, 12, 1], COUNTS),
        {},
        {"time_column": "Month"},
        "",
    ),
    "dates_say_more_than_week_numbers": (
        table("Week,Start date,bugs", WEEKS, MONDAYS, COUNTS),
        {},
        {"time_column": "Start date"},
        "",
    ),
    "the_time_is_left_of_its_counts": (
        table("Week,Pump,Week,Valve", [1, 3, 5], [4, 7, 1], [2, 3, 4], COUNTS),
        {"count_column": "Valve"},
        {"time_column": 3},
        "",
    ),
    "a_header_names_gaps_or_times": (table("tbf", [4, 5, 9]), {}, {"kind": "gaps"}, ""),
    "a_column_has_its_running_total_beside_it": (
        table("FN,IF,FT (ms),FT", WEEKS, [5, 1, 4], [5, 6, 10], [0.005, 0.006, 0.01]),
        {},
        {"time_column": "IF"},
        "",
    ),
    "values_beat_their_running_total": (
        table("week,bugs,cumulative", WEEKS, COUNTS, [109, 114, 116]),
        {},
        {"count_column": "bugs"},
        "does not agree with it",
    ),
    "a_header_names_a_total": (table("T,CFC", WEEKS, [1, 3, 4]), {}, {"kind": "cumulative"}, ""),
    "a_total_does_not_fall": ("4 9 / 7 2 / 12 5", {"kind": "times"}, {"time_column": 1}, ""),
    "a_total_levels_off": (
        table("week,failures", range(1, 10), [8, 19, 28, 35, 41, 45, 47, 48, 49]),
        {},
        {"kind": "cumulative"},
        "levels off",
    ),
    "a_few_rising_counts_are_counts": (table("week,failures", WEEKS, [1, 2, 5]), {}, {"kind": "counts"}, "never fall"),
    "a_rising_time_is_a_clock": (table("time", [3, 8, 20, 21, 50, 90]), {}, {"kind": "times"}, "only rises"),
    "numbered_failures_have_gaps": (
        table("FN,time", range(1, 7), [3, 30, 7, 21, 9, 90]),
        {},
        {"kind": "gaps"},
        "up and down",
    ),
}


def outcome(read, text, options):
    try:
        data = read(text, **options)
    except srgm.DataError as refusal:
        return ASKS, refusal.readings
    return data.options, data.warnings


@pytest.mark.parametrize("rule", rules.RULES, ids=lambda rule: rule.name)
def test_a_rule_has_a_reason_and_is_needed(read, monkeypatch, rule):
    assert rule.score.__doc__
    text, given, chosen, warning = CASES[rule.name]
    with_rule = outcome(read, text, given)
    if chosen == ASKS:
        assert with_rule[0] == ASKS
    else:
        options, warnings = with_rule
        assert chosen.items() <= options.items()
        assert [warning in text for text in warnings] == [True] * bool(warning), warnings

    monkeypatch.setattr(rules, "RULES", [other for other in rules.RULES if other is not rule])
    assert outcome(read, text, given) != with_rule
