"""Small files that differ from a usual one in a single point, which changes the reading or what is said of it."""

import re
from datetime import date, timedelta

import pandas as pd
import pytest
from openpyxl import Workbook
from reading_tools import read  # noqa: F401

import srgm

# ruff: noqa: F811


def weekly(header, *columns):
    rows = (",".join(map(str, [week, *row])) for week, row in enumerate(zip(*columns, strict=True), 1))
    return " / ".join([header, *rows])


def daily(header, *rows):
    """A tracker's export with one row a day, from Monday 2 March 2026."""
    return " / ".join([f"Created,{header}", *(f"2026-03-{day:02},{row}" for day, row in enumerate(rows, 2))])


def every_week(header, first, values):
    return " / ".join([header, *(f"{first + timedelta(weeks=week)},{value}" for week, value in enumerate(values))])


def log(*times):
    return " / ".join(["timestamp,event", *(f"2026-03-02 {time}" for time in times)])


WEEKS = weekly("week,bugs", [9, 5, 2])
MONDAY = date(2026, 3, 2)
SOAK = log("10:00,crash", "10:30,crash", "11:00,crash", "15:00,crash")
BY_SEVERITY = "week,severity,bugs,hours / 1,A,2,40 / 1,B,7,40 / 2,A,1,30 / 2,B,5,30 / 3,A,1,20 / 3,B,1,20"
BY_TEAM = "date,{},bugs / 2026-03-02,a,4 / 2026-03-02,b,1 / 2026-03-03,a,3 / 2026-03-04,a,2 / 2026-03-05,b,1"
URL = "https://example.org/pump"


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        # The time of counts
        ("a,b,bugs / 1,5,9 / 2,7,5 / 3,8,2", {"length_column": "b"}, [5, 12, 20]),
        ("x,bugs / 9,9 / 14,5 / 16,2", {}, [1, 2, 3]),
        ("bugs,x / 9,3 / 5,4 / 2,9", {}, [1, 2, 3]),
        ("no,bugs / 101,9 / 107,5 / 109,2", {}, [1, 2, 3]),
        ("hours,bugs / 8,9 / 8,5 / 8,2", {}, [8, 16, 24]),
        ("interval,duration,bugs / 1,8,9 / 2,6,5 / 3,9,2", {}, [8, 14, 23]),
        ("week,duration,bugs / 1,8,9 / 2,6,5 / 3,9,2", {}, [1, 2, 3]),
        ("hours,bugs / 10,9 / 20,5 / 30,2", {"end": 50}, [10, 20, 30, 50]),
        (WEEKS, {"end": 5}, [1, 2, 3, 4, 5]),
        (WEEKS, {"end": 10**9}, [1, 2, 3, 10**9]),
        ("hours;bugs / 30,5;2 / 20,5;5 / 10,5;9", {}, [10.5, 20.5, 30.5]),
        ("rig,failure time / a,4 / a,9 / a,12 / b,2 / b,3 / b,7", {"where": "rig=b"}, [2, 3, 7]),
        ("area,failure time / a,4 / b,9 / a,12 / b,13 / a,20 / b,27", {"where": "area=b"}, [9, 13, 27]),
        ("week,bugs / 202551,9 / 202552,5 / 202601,2", {}, [1, 2, 3]),
        ("hours,bugs / 200000,9 / 201000,5 / 205000,2", {}, [200000, 201000, 205000]),
        ("T,FC / 2019,9 / 2020,2 / 2021,1", {}, [1, 2, 3]),
        ("T,FC / 2000,9 / 4000,2 / 4500,1", {}, [2000, 4000, 4500]),
        ("day,bugs / 14,30 / 21,5 / 28,2", {}, [7, 14, 21]),
        ("day,bugs / 14,9 / 21,5 / 30,2", {}, [14, 21, 30]),
        ("hours,bugs / 20,9 / 30,5 / 40,2", {}, [20, 30, 40]),
        ("hours,bugs / 50,40 / 60,5 / 70,2", {}, [50, 60, 70]),
        ("day,bugs / 0,9 / 1,5 / 5,2", {}, [1, 2, 6]),
        ("cumulative hours,bugs / 10,9 / 10,1 / 20,5 / 35,2", {}, [10, 20, 35]),
        ("start,end,bugs / 0,10,8 / 10,20,5 / 50,60,3 / 60,70,1", {"end": 60}, [10, 20, 30]),
        ("start,end,bugs / 100,110,8 / 110,130,5 / 130,135,3", {}, [10, 30, 35]),
        (weekly("week,hours,bugs", [8, 8, 8], [9, 5, 2]), {"time_column": "hours"}, [8, 16, 24]),
        (weekly("week,hours,bugs", [40, 30, 20], [9, 5, 2]), {"time_column": "hours"}, [40, 70, 90]),
        (daily("hours,bugs", "8,9", "6,5", "4,2"), {"time_column": "hours"}, [8, 14, 18]),
        ("hours,bugs / 40,2 / 30,5 / 20,9", {}, [20, 30, 40]),
        ("hours,bugs / 40,9 / 30,5 / 44,2 / 20,1", {}, [40, 70, 114, 134]),
        ("testers,bugs / 4,9 / 3,5 / 4,2 / 2,1", {"time_column": "testers"}, [4, 7, 11, 13]),
        (weekly("week,hours,n", [10, 20, 35], [9, 5, 2]), {"kind": "gaps", "time_column": "hours"}, [10, 30, 65]),
        ("hours,x / 10,9 / 20,5 / 35,2", {"kind": "gaps", "count_column": "x"}, [10, 30, 65]),
        ("bugs,cumul x / 9,9 / 5,14 / 2,16", {}, [1, 2, 3]),
        ("quarter,bugs / Q3 2025,3 / Q4 2025,5 / Q1 2026,2", {}, [3, 6, 9]),
        (every_week("date,bugs", MONDAY, [9, 5, 2]), {"period": "day"}, [7, 14, 21]),
        ("day,date,bugs / 1,2026-03-02,9 / 2,2026-03-03,5 / 3,2026-03-05,2", {"period": "day"}, [1, 2, 3, 4]),
        ("week,hours,bugs / 1,10,9 / 2,20,5 / 3,30,3", {"kind": "gaps"}, [10, 30, 60]),
        (
            "count,coverage,cumulative faults / 22,0.1,22 / 21,0.3,43 / 9,0.4,52 / 3,0.45,55",
            {},
            [1, 2, 3, 4],
        ),
        ("duration,date,bugs / 23,2026-03-02,9 / 54,2026-03-09,5 / 12,2026-03-16,2", {}, [1, 2, 3]),
        ("day,date,bugs / 1,2026-03-02,9 / 2,2026-03-03,5 / 3,2026-03-06,2", {}, [1, 2, 3]),
        ("hours,bugs / 10,9 / 20,5 / 30,2", {"start": 10, "end": 50}, [10, 20, 40]),
        ("start,hours,bugs / 9,10,9 / 8,20,5 / 9,35,2", {}, [10, 20, 35]),
        ("bugs,none / 9,4 / 5,8 / 2,9", {"time_column": 2}, [4, 8, 9]),
        ("sep=; / tbf / 1,5 / 2,5 / 4", {}, [1.5, 4, 8]),
        (every_week("date,bugs", MONDAY, [9, 5, 2, 1]), {"start": 2}, [1, 2, 3]),
        (every_week("date,bugs", MONDAY, [9, 5, 2]), {"end": 5}, [1, 2, 3, 4, 5]),
        ("km,cumulative failures / 10,1 / 25,2 / 33,3 / 50,4 / 71,5", {}, [10, 25, 33, 50, 71]),
        ("Test cycle time (h),failures / 4,9 / 11,7 / 2,8 / 9,5 / 3,3", {}, [4, 15, 17, 26, 29]),
        ("hours,bugs / 8,9 / 16,5 / 30,2", {"end": 30}, [8, 16, 30]),
        ("interval,FC,hours / 1,7,37 / 2,2,36 / 3,2,50 / 4,4,31", {}, [1, 2, 3, 4]),
        ("T,failed / 1,6 / 2,5 / 3,2 / 4,1", {}, [1, 2, 3, 4]),
        ("x,test hours,bugs,y2 / Week 1,59,7,7 / Week 2,31,8,15 / Week 3,59,5,20", {}, [1, 2, 3]),
        ("week,bugs / 10,9 / 20,7 / 130,8", {}, [10, 20, 130]),
        ("test hours,effort,bugs / 15,1,9 / 46,2,5 / 57,3,2", {}, [15, 46, 57]),
        ("14 1 0 2 / 29 2 1 5 / 75 3 0 7 / 110 4 0 7 / 140 5 0 8", {"kind": "cumulative"}, [14, 29, 75, 110, 140]),
        # The time of failures
        ("bug,failure time / 101,6 / 102,7 / 103,18", {}, [6, 7, 18]),
        ("fault,time / 1,10 / 2,20 / 3,25 / 4,30 / 5,35 / 6,45", {}, [10, 20, 25, 30, 35, 45]),
        ("x,module / 150,a / 140,b / 108,a / 70,a / 41,b / 8,b", {"kind": "times"}, [8, 41, 70, 108, 140, 150]),
        ("day,failure / 1,1 / 2,2 / 3,3 / 5,4 / 6,5 / 8,6", {}, [1, 2, 3, 5, 6, 8]),
        ("id,hours / 1,5 / 2,5 / 3,5", {"kind": "gaps"}, [5, 10, 15]),
        (
            "1:00 2:00 1:00 3:00 2:00 / 3:00 1:00 2:00 1:00 4:00 / 4:00 5:00 1:00 2:00 1:00",
            {"kind": "gaps"},
            [1, 3, 4, 7, 9, 12, 13, 15, 16, 20, 24, 29, 30, 32, 33],
        ),
        ("FT,z / 4,65 / 9,55 / 13,1", {}, [4, 9, 13]),
        (
            "Key,Date,MTBF,Severity / a,2026-03-02,4,1 / b,2026-03-03,9,3 / c,2026-03-07,2,1",
            {"kind": "gaps"},
            [4, 13, 15],
        ),
        ("x / 9 / 2 / 5", {"kind": "events"}, [2, 5, 9]),
        ("tbf,failed / 3,1 / 9,0 / 4,1 / 7,1", {}, [3, 16, 23]),
        (SOAK, {"end": "2026-03-02 10:45"}, [0.5, 1]),
        (SOAK + " / 2026-03-02 16:00,crash", {"end": "2026-03-02 10:15"}, [0]),
        ("Day,Severity / 3,2 / 5,1 / 14,3 / 22,1 / 34,4 / 35,2", {}, [3, 5, 14, 22, 34, 35]),
        ("t,Repair time / 3,2 / 5,7 / 14,3 / 22,1 / 34,4 / 35,2", {}, [3, 5, 14, 22, 34, 35]),
        ("MTBF,Time (h) / 3,3 / 2,5 / 9,14 / 8,22 / 12,34 / 1,35", {}, [3, 5, 14, 22, 34, 35]),
        ("n,MTBF / 1,22 / 2,5 / 3,14 / 4,151 / 5,81", {"kind": "gaps"}, [22, 27, 41, 192, 273]),
        ("time / 90 / 50 / 21 / 20 / 8 / 3", {}, [3, 8, 20, 21, 50, 90]),
        ("Failure,Day / 1,3 / 2,5 / 3,14 / 4,22 / 5,34 / 6,35", {}, [3, 5, 14, 22, 34, 35]),
        ("Time,Count / 3,1 / 5,2 / 14,3 / 22,4 / 34,5 / 35,6", {}, [3, 5, 14, 22, 34, 35]),
        ("TBF,Count / 3,1 / 9,2 / 4,3", {}, [3, 12, 16]),
        ("failure time,bug / 3,101 / 9,107 / 14,109", {}, [3, 9, 14]),
        ("FN,IF / 1,0 / 2,5 / 3,4", {}, [0, 5, 9]),
        ("FN,IF / 0,2 / 1,5 / 2,4", {}, [2, 7, 11]),
        ("time to failure / 3 / 30 / 7 / 21 / 9 / 90", {}, [3, 33, 40, 61, 70, 160]),
        ("tbf,status / 3, / 9, / 4,", {}, [3, 12, 16]),
        ("tbf,status / 3,1 / 9,1 / 4,1 / 7,0", {}, [3, 12, 16]),
        ("tbf,date / 4,2026-03-09 / 9,2026-03-05 / 3,2026-03-02", {}, [3, 12, 16]),
        ("cumulative x / 1.5 / 4.25 / 9.5", {}, [1.5, 4.25, 9.5]),
        ("No.,rig,tbf / 1,a,4 / 2,a,9 / 3,a,3 / 1,b,20 / 2,b,30 / 3,b,2", {"where": "rig=b"}, [20, 50, 52]),
        # The decimal mark
        ("tbf;load / 950;1,5 / 1,250;2,5 / 2,500;1", {}, [950, 951.25, 953.75]),
        ("tbf,rig / 950,a / 1.250,a / 2.500,a", {}, [950, 951.25, 953.75]),
        ("tbf / 1.250 / 2.500 / 4.125", {}, [1.25, 3.75, 7.875]),
        # Short logs
        (SOAK, {"start": "2026-03-02 10:00"}, [0, 0.5, 1, 5]),
        (log("09:00,info", "10:00,error", "10:30,error", "15:00,error"), {}, [1, 1.5, 6]),
    ],
)
def test_times(read, text, options, times):
    assert read(text, **options).times.tolist() == pytest.approx(times)


@pytest.mark.parametrize(
    ("text", "options", "counts"),
    [
        ("failure time,fault / 3,9 / 9,5 / 14,2", {}, [9, 5, 2]),
        (weekly("week,UI bugs,Server bugs,total", [1, 1, 3], [1, 2, 5], [2, 3, 8]), {}, [2, 3, 8]),
        (weekly("week,total bugs", [9, 4, 6, 2, 3]), {}, [9, 4, 6, 2, 3]),
        (weekly("week,bugs,major,minor", [9, 5, 2], [1, 0, 1], [2, 2, 0]), {}, [9, 5, 2]),
        (weekly("week,new bugs", [1, 9, 10, 20, 21, 29, 30, 38]), {}, [1, 9, 10, 20, 21, 29, 30, 38]),
        (weekly("week,bugs", [20, 21, 29, 30, 38, 39, 50, 59]), {}, [20, 21, 29, 30, 38, 39, 50, 59]),
        (weekly("week,bugs", [2, 4, 5, 7, 8, 10, 11, 13]), {}, [2, 4, 5, 7, 8, 10, 11, 13]),
        (weekly("week,bugs,status", [9, 5, 2], [1, 1, 0]), {}, [9, 5, 2]),
        ("module,bugs / UI,9 / UI,5 / UI,2", {}, [9, 5, 2]),
        (BY_SEVERITY, {"where": "severity=A"}, [2, 1, 1]),
        (BY_TEAM.format("rig"), {"where": "rig=a"}, [4, 3, 2, 0]),
        (BY_TEAM.format("release"), {"where": "release=a"}, [4, 3, 2]),
        (every_week("date,bugs", MONDAY, [1] * 13), {"period": "month"}, [4, 5, 4]),
        ("date,bugs / 26-Mar-02,9 / 26-Mar-03,5 / 26-Mar-04,2", {"date_order": "ymd"}, [9, 5, 2]),
        ("date,bugs / 01.02.2026,9 / 02.02.2026,5 / 03.02.2026,2", {}, [9, 5, 2]),
        ("Bug,Opened / 11,2026-03-02 / 15,2026-03-03 / 17,2026-03-05", {}, [1, 1, 0, 1]),
        (weekly("week,Interval length,fault", [32, 52, 37, 41], [2, 5, 1, 1]), {}, [2, 5, 1, 1]),
        (weekly("week,bugs,coverage", [9, 5, 2], [0.1, 0.2, 0.4]), {"time_column": "none"}, [9, 5, 2]),
        (weekly("week,bugs", [1, 3, 6, 10, 15]), {}, [1, 3, 6, 10, 15]),
        (weekly("week,Testers,CFC", [3, 2, 4], [2, 5, 9]), {}, [2, 3, 4]),
        (weekly("week,Number", [5, 9, 11]), {"kind": "cumulative"}, [5, 4, 2]),
        (weekly("time,fault,type", [2, 0, 1], [1, 0, 1]), {}, [3, 0, 2]),
        (weekly("week,bugs,failed", [9, 5, 2], [1, 0, 1]), {}, [9, 5, 2]),
        (BY_SEVERITY, {"where": "severity=A|B"}, [9, 6, 2]),
        ("date,bugs / 2026-03-09,2 / 2026-03-02,9 / 2026-03-16,5", {}, [9, 2, 5]),
        (
            "date,bugs / 02/03/26,9 / 03/03/26,5 / 04/03/26,2 / 13/03/26,1",
            {"period": "week", "end": "2026-03-22"},
            [16, 1, 0],
        ),
        ("Date,Type,Errors / 2026-03-02,a,9 / 2026-03-03,b,5 / 2026-03-04,c,2", {}, [9, 5, 2]),
        ("Summary,key,week,Errors / a,x,1,9 / b,y,2,5 / c,z,3,2", {}, [9, 5, 2]),
        (SOAK, {"where": "event=crash", "period": "day", "end": "2026-03-04"}, [4, 0, 0]),
        ("date,bug / 2026-03-02,1 / 2026-03-03,2 / 2026-03-05,3", {}, [1, 1, 0, 1]),
        (
            daily("failures,tests", "1,30", "2,41", "3,47", "4,60", "5,62").replace("Created", "date"),
            {},
            [1, 2, 3, 4, 5],
        ),
        (weekly("week,time,fault,status", [40, 32, 44], [9, 7, 8], [1, 1, 1]), {}, [9, 7, 8]),
        (weekly("week,new,failures", [4, 3, 2, 1], [4, 7, 9, 10]), {}, [4, 3, 2, 1]),
        (weekly("week,failures", range(19, 5, -1)).replace(",", "\t") + " / 15 5", {}, list(range(19, 4, -1))),
        (BY_SEVERITY, {"where": "['severity=A|B', 'severity!=B']"}, [2, 1, 1]),
        ("date,cumulative bugs / 2026-03-04,16 / 2026-03-03,14 / 2026-03-02,9", {}, [9, 5, 2]),
        (
            "date,cumulative bugs / 2026-03-04,16 / 2026-03-03,14 / 2026-03-03,12 / 2026-03-02,9",
            {"period": "day"},
            [9, 5, 2],
        ),
        ("date,bugs / 2026-03-02,9 / 2026-03-03,5 / 2026-03-04,2 / 2026-03-05,1", {"start": 2}, [5, 2, 1]),
        (weekly("week,time,fault", [5, 9, 20], [9, 5, 2]), {}, [9, 5, 2]),
        (weekly("week,cumulative bugs,closed critical,closed major", [9, 14, 16], [1, 2, 2], [0, 3, 4]), {}, [9, 5, 2]),
        ("T,total / 1,5 / 2,11 / 3,14", {}, [5, 6, 3]),
        ("failures / 6 / 16 / 22", {}, [6, 16, 22]),
        ("week,Faults (cum.) / 1,9 / 2,14 / 3,16", {}, [9, 5, 2]),
        (weekly("week,major,minor,total", [1, 5, 2], [2, 5, 1], [3, 10, 3]), {"count_column": "total"}, [3, 10, 3]),
        (weekly("week,bugs,critical fixed,major fixed", [9, 5, 2], [1, 0, 2], [3, 1, 1]), {}, [9, 5, 2]),
        # Other columns, orders and trackers
        (daily("Priority,Area", "High,ui", "Low,db", "Low,db"), {"where": "Priority=High;Area=db"}, [0, 0, 0]),
        (daily("Summary", "1 crash", "2 hangs", "3 leaks"), {}, [1, 1, 1]),
        ("Created / 13/03/2026 / 14/03/2026 / 15/03/2026" + " / 15/03/2026" * 2, {}, [1, 1, 3]),
        (daily("Type,Resolution", "Bug,Fixed", "Bug,Fixed by feature request", "Bug,Enhancement"), {}, [1, 1, 1]),
        (daily("Category", "UI", "Image enhancement", "Server"), {}, [1, 1, 1]),
        (daily("Título", "a", "b", "c").replace("Created", "Ouvert le"), {}, [1, 1, 1]),
        (daily("labels", "bug", "not a bug", "bug"), {}, [1, 0, 1]),
        (daily("Number", *[7] * 5) + " / 2026-03-06,7", {"kind": "events"}, [1, 1, 1, 1, 2]),
        (daily("Summary", "bug", "task", "bug", "task"), {}, [1, 1, 1, 1]),
        (daily("Type,Summary", "Bug,a", "Task,b", "Story,c"), {"where": "Type~a"}, [0, 1, 0]),
        (daily("labels", "bug", '"not a bug,feature"', "bug"), {}, [1, 0, 1]),
        (daily("Status", "Open", "V2 - Enhancement", "Ready for feature test"), {}, [1, 0, 1]),
        (daily("Category", "UI", "Feature request", "Server"), {}, [1, 0, 1]),
        (daily("Severity", "major", "3", "minor"), {}, [1, 1, 1]),
        (daily("Date", "2026-04-01", "2026-04-09", "2026-04-20"), {}, [1, 1, 1]),
        (daily("Updated", "2026-03-02", "2026-03-03", ""), {}, [1, 1, 1]),
        (daily("Updated", "Mar 2", "Mar 3", "Mar 5"), {}, [1, 1, 1]),
        ("Summary,Created,Updated / a,Mar 2,2026-03-02 / b,Mar 3,2026-03-03 / c,Mar 4,2026-03-05", {}, [1, 1, 1]),
        ("Created" + " / 2026-03-02 / 2026-03-04" * 5, {}, [5, 0, 5]),
        (daily("Summary", "a", "b", "c"), {"start": "2026-02-01"}, [1, 1, 1]),
        ("Summary,Created,Errors / a,2026-03-02 09:00,4 / b,2026-03-03 11:00,1 / c,2026-03-04 10:00,7", {}, [1, 1, 1]),
        ("id,Created,Errors / 7,2026-03-02,9 / 8,2026-03-03,5 / 9,2026-03-04,2", {}, [9, 5, 2]),
        ("week,bugs,cumulative bugs / 3,2,16 / 2,5,14 / 1,9,9", {}, [9, 5, 2]),
        ("week,cumulative bugs / 4,17 / 3,16 / 2,14 / 1,9", {}, [9, 5, 2, 1]),
        ("bugs,note / 9,a /  / 5,b / 2,c", {}, [9, 5, 2]),
        (daily("Summary", "a", "b", "c"), {"kind": "times"}, [1, 1, 1]),
        (daily("Summary", "a", "b", "c", "d"), {"start": 2}, [1, 1, 1]),
        (daily("Key", "P-1", "P-2", "P-3") + " / 2026-03-04,P-3", {}, [1, 1, 1]),
        (daily("Summary,is_bug", "a,1", "b,0", "c,1"), {}, [1, 0, 1]),
        (daily("is_pull_request", "False", "True", "False"), {}, [1, 0, 1]),
        (daily("pull_request", "{}", "{'url': 'u'}", "{}"), {}, [1, 0, 1]),
        (daily("html_url", f"{URL}/issues/1", f"{URL}/pull/2", ""), {}, [1, 0, 1]),
        (daily("url", f"{URL}/issues/1", f"{URL}/pull/2", ""), {}, [1, 1, 1]),
        (daily("url", f"{URL}/pull/1", f"{URL}/pull/2", f"{URL}/pull/3"), {}, [1, 1, 1]),
        (daily("Type", "Bug", "Task", "Bug"), {"where": "Type=Task"}, [0, 1, 0]),
        (daily("Type", "Bug", "Task", "Story"), {"where": "Type!=Task"}, [1, 0, 0]),
        (daily("Type,Summary", "Bug,task", "Task,task", "Bug,x"), {"where": "Summary=task"}, [1, 0, 0]),
        (daily("Type", "Design", "Requirement", "Coding"), {}, [1, 1, 1]),
        (daily("Type", "Bug", "Question", "Bug"), {}, [1, 0, 1]),
        (daily("Type,labels", "Bug,", "Task,feature", "Bug,"), {"where": "Type=Task"}, [0, 1, 0]),
        (daily("Type,labels", "Bug,", "Other,feature", "Task,"), {"where": "Type!=Task"}, [1, 0, 0]),
        (daily("labels", "\"[{'name': 'bug'}]\"", "\"[{'name': 'feature'}]\"", ""), {}, [1, 0, 1]),
        (daily("Labels,Labels", "ui,", ",ui", "db,"), {"where": "Labels=ui"}, [1, 1, 0]),
        (daily("Labels,Labels", "ui,", ",", ",db"), {"where": "Labels!="}, [1, 0, 1]),
        (SOAK + " / 2026-03-03 09:00,crash", {"period": "day", "end": "2026-03-04"}, [4, 1, 0]),
    ],
)
def test_counts(read, text, options, counts):
    assert read(text, **options).counts.tolist() == counts


@pytest.mark.parametrize(
    ("text", "options", "effort"),
    [
        (weekly("week,bugs,hours", [9, 5, 4, 3, 2, 1], [8, 16, 20, 28, 36, 40]), {}, [8, 8, 4, 8, 8, 4]),
        (weekly("week,bugs,total hours", [9, 5, 2], [8, 6, 9]), {}, [8, 6, 9]),
        (weekly("week,bugs,hours,x", [9, 5, 2], [8, 6, 9], [3, 1, 2]), {"effort_column": "x"}, [3, 1, 2]),
        (weekly("T,FC,F,E", [9, 5, 2], [8, 6, 9], [3, 1, 2]), {}, [3, 1, 2]),
        (weekly("week,bugs,E,planned hours,hours", [9, 5, 2], [3, 1, 2], [9, 7, 9], [8, 6, 9]), {}, [8, 6, 9]),
        (BY_SEVERITY, {"where": "severity=A|B"}, [40, 30, 20]),
        ("bugs,hours / 9,8 / 5,6 / 2,9", {"time_column": "none"}, [8, 6, 9]),
    ],
)
def test_effort(read, text, options, effort):
    assert read(text, **options).effort.tolist() == effort


@pytest.mark.parametrize(
    ("header", "first", "start"),
    [
        ("date,bugs", date(2026, 3, 4), date(2026, 3, 4)),
        ("date,bugs", date(2026, 3, 6), date(2026, 2, 28)),
        ("date,cumulative bugs", date(2026, 3, 4), date(2026, 2, 26)),
        ("date,cumulative bugs", MONDAY, MONDAY),
    ],
)
def test_which_day_of_its_week_a_date_is(read, header, first, start):
    assert read(every_week(header, first, [3, 5, 9])).date(0) == start


@pytest.mark.parametrize(
    ("text", "options", "doubt"),
    [
        ("week,major,minor / 1,4,5 / 2,5, / 3,1,2", {"count_column": "2+3"}, "blank in 1 row"),
        (weekly("week,open bugs", [5, 3, 4]), {"count_column": 2}, "does not seem to count new failures"),
        ("T,FC / 36,9 / 40,3 / 45,4", {}, "first interval runs from 0 to 36"),
        ("date,bugs / Jan 2026,3 / Feb 2026,2 / Apr 2026,1", {}, "Months without a row"),
        ("week,bugs / 21,9 / 22,5 / 23,2", {"start": 2}, "nothing was left out"),
        ("Created" + " / 2026-03-02 / 2026-03-09" * 500, {}, "exactly 1,000 rows"),
        ("Created / 2026-01-05 / 2026-03-02 / 2026-06-01 / 2026-09-07", {}, "If the export is later"),
        ("Created" + " / 2026-03-02 / 2026-03-03" * 5 + " / 2027-03-02", {}, 'give end="2026-03-03"'),
        (daily("Type", *["Task"] * 5, *["Bug"] * 3), {}, "first failure that is counted is as late as 2026-03-07"),
        (daily("labels", "ui", "db", "io"), {}, "which rows are bugs"),
        (SOAK, {"start": "2026-03-02 09:00"}, "own start and end"),
        (SOAK, {"end": "2026-03-02 18:00"}, "own start and end"),
        (weekly("week,New,Confirmed,In progress", [4, 1, 2], [9, 9, 8], [5, 6, 5]), {}, "bugs that had that status"),
        (WEEKS + " / Total,17", {}, "total row says 17"),
        (
            daily("Type", "Bug", "Task", "Bug"),
            {"start": "2026-03-03", "where": "Type!=Bug", "period": "day", "end": "2026-03-05"},
            "leave out every failure",
        ),
        ("date,cumulative bugs / 2026-03-02,90 / 2026-03-03,92 / 2026-03-04,93", {}, "may include earlier failures"),
        ("Created / 2025-03-02" + " / 2026-03-02 / 2026-03-03" * 5, {}, 'give start="2026-03-02"'),
        (weekly("sprint,project,bugs", "abc", [9, 5, 2]), {}, '"project" has 3 values, which were counted together'),
        ("date,x / 2026-01-05,3 / 2026-01-06,5 / 2026-01-10,9", {"time_column": 1}, "each row was read as one failure"),
        (
            weekly("x,hours,errors", [21, 25, 32, 24, 33, 33, 23, 23], [8, 15, 18, 25, 27, 30, 32, 32]),
            {"time_column": "x"},
            "levels off",
        ),
        ("x,bugs / 3,9 / 4,5 / 9,2", {}, '"x" was read as the time'),
        (weekly("week,total bugs", [3, 5, 9]), {}, "read as a running total"),
    ],
)
def test_a_warning(read, text, options, doubt):
    assert any(re.search(doubt, warning) for warning in read(text, **options).warnings)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (weekly("week,Severity 1,Severity 2", [4, 5, 1], [5, 1, 2]), {"count_column": "2+3"}),
        (weekly("week,bugs,hours", [9, 7, 5, 2], [40, 38, 40, 39]), {}),
        (weekly("week,bugs,hours", [3, 2, 5, 9], [40, 40, 10, 10]), {}),
        (weekly("week,cumulative bugs", [50, 52, 53]), {}),
        (weekly("week,total bugs", [8, 19, 28, 35, 41, 45, 47, 48, 49]), {}),
        ("week,cumulative bugs / 30,6 / 31,11 / 32,15", {}),
        ("day,cumulative bugs / 1,6 / 2,11 / 3,12 / 5,15", {}),
        ("day,bugs / 1,9 / 2,5 / 9,3 / 16,1", {}),
        ("T,FC / 20,9 / 25,3 / 29,4 / 35,3 / 40,1 / 70,1", {}),
        ("x,bugs / 10,9 / 20,5 / 30,2", {}),
        (",bugs / 0,9 / 1,5 / 2,3", {}),
        ("bugs,note / 9, / 5, / 3,", {}),
        ("id,date,summary / 7,2026-03-02,a / 3,2026-03-09,b / 9,2026-03-16,c", {}),
        ("date,description,qty / 2026-03-02,a,9 / 2026-03-03,b,5 / 2026-03-16,c,2", {}),
        ("FN,IF / 1,1.78 / 2,0.01 / 3,0.02", {}),
        ("week,bugs,,share / 1,9,,0.5 / 2,5,,0.5 / 3,2,,0.5 / ,,,0.5 / ,,,0.5", {}),
        (weekly("week,UI bugs", [7, 4, 1]), {}),
        ("cumulative time,Severity / 10,2 / 25,1 / 31,2", {"time_column": 1}),
        (weekly("week,cumulative bugs", [9, 14, 16]) + " / Total,16", {}),
        (BY_SEVERITY.replace("hours", "x") + " / Total,,17,", {"where": "severity=A"}),
        ("start,end,bugs / 0,10,8 / 10,20,5 / 20,35,3", {}),
        ("hours,bugs / 1,9 / 2,5 / 3,4 / 5,2", {}),
        (
            "Created"
            + " / 2025-03-02 / 2025-03-03 / 2025-03-04" * 4
            + " / 2026-03-02 / 2026-03-03 / 2026-03-04 / 2026-03-05" * 4,
            {},
        ),
        ("failure time / " + " / ".join(map(str, range(20, 120))), {}),
        (weekly("week,New,Closed", [4, 1, 2], [1, 2, 1]), {}),
        (weekly("week,bugs,Confirmed", [4, 1, 2], [1, 1, 0]), {}),
        ("Stage,bugs / A,9 / B,5 / C,3", {"time_column": "none"}),
        ("date,bugs / 2026-03-02,4 / 2026-03-03,3 / 2026-03-04,2 / 2026-03-07,1", {}),
        ("2026-03-02 / 2026-03-03 / 2026-03-07", {}),
        ("failure time / 20 / 25 / 30", {}),
        (weekly("FN,FT", range(1000, 1010)), {"start": 990}),
        (WEEKS, {"start": 1}),
        (SOAK, {"start": "2026-03-02 09:00", "end": "2026-03-02 18:00"}),
        (daily("Area", "ui", "db", "ui", "db"), {"where": "Area=ui"}),
        (daily("Bug title,Area", "a,ui", "b,db", "c,ui", "d,db"), {}),
        (daily("Votes", 1, 2, 1, 2), {"kind": "events"}),
        ("tbf,area / 4,ui / 9,db / 3,ui / 7,db", {}),
    ],
)
def test_no_warning(read, text, options):
    assert read(text, **options).warnings == []


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("hours,bugs / 500-510,9 / 510-520,5 / 520-530,3", {}, "Time 0 is the start of the first interval, 500"),
        ("week,bugs / 3,2 / 2,5 / 1,9", {}, "put in time order"),
        (
            WEEKS,
            {},
            '(time from "week", counts from "bugs"): 16 failures in 3 intervals, over 3 weeks.',
        ),
        ("tbf / 4 / 5 / 9", {}, "3 failures, up to time 18."),
        (daily("Summary", "a", "b", "c"), {}, "up to 2026-03-04, with time in days. Failures are counted by day"),
        ("tbf / 4 / 5 / 9 / 7", {"start": 5}, "1 failure before the given start was left out"),
        ("tbf / 4 / 5 / 9 / 7", {"start": 1}, "There is no failure before the given start"),
        (every_week("date,bugs", date(2026, 3, 6), [9, 5, 2]), {}, "the last day of its week"),
        (daily("Type", "Bug", "Task", "Bug"), {}, '1 of 3 rows were left out: 1 marked "task". To'),
        ("tbf;x / 1,5;a / 2;a / 4;a", {}, "decimal mark is a comma"),
        ("week,bugs,x,y / 1,9,a, / 2,5,b, / 3,2,c,", {}, 'Not used as times or counts: "x".'),
        ("hours,bugs / 10,9 / 20,5 / 35,3 / 40,1", {"end": 38}, "never split"),
        ("date,bugs / 2026-03-02,9 / 2026-03-16,5 / 2026-03-30,2", {}, "taken to be 2 weeks long"),
        (daily("Summary", "a", "b", "c"), {"period": "week", "end": "2026-03-18"}, "last week is partly observed"),
    ],
)
def test_a_note(read, text, options, note):
    assert note in " ".join(read(text, **options).notes)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        # Too little to read
        ("[{}, {}]", {}, "data.csv"),
        ("CFC / 3", {}, "too few"),
        ("week,bugs / 2,2", {}, "too few"),
        ("time,fault / 0,", {}, "data.csv"),
        ("indicator / 1 / 1", {}, "data.csv"),
        # Cells and options
        ("week,bugs / 1,9 / 2,- / 3,2 / 4,1", {}, '"-" in "bugs" is not a number'),
        ("week,bugs / 1, / 2, / 3,", {"count_column": "bugs"}, "is blank"),
        (WEEKS, {"start": 2}, "between the start and the end"),
        (SOAK, {"period": "day"}, "too few intervals"),
        (daily("Summary", "a", "b", "c"), {"period": "month"}, "--period day"),
        (daily("Summary", "a", "b", "c"), {"end": "soon"}, "not a time"),
        (WEEKS, {"end": "2026-03-02"}, "not a time"),
        (weekly("FN,FT", [*range(5, 100, 5), 500, *range(100, 130, 5)]), {}, "cannot decrease"),
        (weekly("week,cumulative", [*range(5, 205, 5), 20, 25]), {}, "cannot decrease"),
        (weekly("week,total,x", [9, 14, 12, 18], [1, 5, 2, 2]), {}, "cannot decrease"),
        ("week,bugs / 1,9 / 3,5 / 2,2 / 5,1 / 4,1", {"time_column": "week"}, "time order"),
        ("cumulative hours,bugs / 1,9 / 3,5 / 2,2 / 5,1 / 4,1", {"time_column": 1}, "time order"),
        ("failure time / 4 / 15 / 24 / -6", {}, "negative"),
        (weekly("week,cumulative", [*range(5, 125, 5), 118]), {}, "cannot decrease"),
        (weekly("week,cumulative", [*range(5, 125, 5), 20, 25]), {}, "cannot decrease"),
        (weekly("week,cumulative", [*range(5, 100, 5), 500, 501, 502, *range(100, 130, 5)]), {}, "cannot decrease"),
        (weekly("week,bugs,E", [9, 5, 2], [1, 2, 1]), {"covariates": "E", "end": 5}, "covariates are not known"),
        ("tbf / 4 h / 5 min / 6 h", {}, "another label or unit"),
        (
            weekly("week,major,minor,total", [1, 5, 2], [2, 5, 1], [3, 10, 3]),
            {"count_column": "2+4"},
            "total cannot be added",
        ),
        (WEEKS, {"closed_column": "bugs"}, "does not apply"),
        ("tbf,hours / 4,1 / 5,3 / 9,2", {"effort_column": "hours"}, "does not apply"),
        ("tbf,fixed / 4,1 / 5,3 / 9,2", {"closed_column": "fixed"}, "does not apply"),
        (daily("bugs", 9, 5, 2), {"length_column": "Created"}, "not read"),
        (weekly("week,id", [104, 101, 109]), {"kind": "counts"}, "not read"),
        ("T,FC / 4,9 / 2,5 / 7,2 / 1,1", {}, "time order"),
        (WEEKS, {"where": "year=1"}, 'no single column is named "year"'),
        (daily("Summary", "a", "b", "c"), {"start": "2026-04-01"}, "no row lies between"),
        (daily("Summary", *"abcdefghijklmnopqrstuvwxyz") + " / soon,z", {}, '"soon" .* not a date'),
        (every_week("date,bugs", MONDAY, [9, 5, 2]), {"start": "2027-01-01"}, "run from 2026-03-02 to 2026-03-22"),
        ("Created / 2026-03-02 / 2026-03-02 / 2026-03-03", {}, "too few intervals"),
        (log("10:00,crash", "10:00,crash", "10:00,crash"), {}, "too few intervals"),
        ("a,b,c,d,e,f,g,h,last / " + " / ".join(["1,2,3,4,5,6,7,8,9"] * 3), {}, "other columns are: last"),
        # What the headers leave open
        ("Failure,Day / 1,3 / 2,5 / 4,14 / 5,22 / 6,34", {}, 'numbers in "Day"'),
        ("Date,No. / 2026-01-05,3 / 2026-01-06,5 / 2026-01-10,4", {}, "headers do not show"),
        ("FN,time / 1,3 / 2,30 / 3,27 / 4,41 / 5,59 / 6,90 / 7,95", {}, "headers do not show|ways"),
        ("tbf / 1,250 / 2,500 / 4,125", {}, "decimal mark"),
        ("tbf;x / 1.250;a / 2.500;a / 4.125;a", {}, "decimal mark"),
        ("tbf / 950 / 1.250 / 2.500", {}, "decimal mark"),
        ("Date,Error / 2026-03-02 10:00,404 / 2026-03-05 11:00,500 / 2026-03-15 10:00,500", {}, "headers do not show"),
        ("date,x / 2026-01-05,3 / 2026-01-06,5 / 2026-01-10,9", {}, "headers do not show"),
        ("date,hours / 2026-01-05,3 / 2026-01-06,5 / 2026-01-10,9", {}, "headers do not show"),
        ("time / 10 / 20 / 30 / 40 / 50 / 60", {}, "ways"),
        ("time to failure,x / 4,9 / 9,5 / 3,2", {"time_column": 1}, "ways"),
        ("date,Severity 1 / 2026-01-05,3 / 2026-01-06,5 / 2026-01-10,9", {}, "headers do not show"),
        ("cumulative hours,x / 10,3 / 20,5 / 30,1", {"time_column": 1}, "headers do not show"),
        ("No,MTBF / 1,2 / 2,31 / 3,39 / 4,55 / 5,8", {"time_column": "MTBF"}, "ways"),
        ("No,time / 1,15 / 2,15 / 3,5", {}, "ways"),
        ("n,x / 1,13 / 2,14 / 3,12 / 4,25 / 5,9 / 6,34", {"time_column": "x"}, "ways"),
        ("No,hours / 1,2 / 2,1 / 3,41 / 4,83 / 5,1 / 6,295 / 7,35", {}, "ways"),
        ("time,bugs / 10,9 / 15,5 / 15,3 / 15,1", {"time_column": "time"}, "repeats"),
        ("week,failures / 1, / 2, / 3,", {}, "headers do not show"),
        ("Summary,Created / a,2026-03-02 / b,2026-03-03 / c,2026-03-07", {"kind": "counts"}, "headers do not show"),
        ("week,a,b / 1,9,1 / 2,5,4 / 3,2,2", {"kind": "counts"}, "ways"),
        ("Created" + " / 2026-03-02" * 12, {}, "too few intervals"),
        ("time / 3 / 30 / 7 / 21 / 9 / 90", {}, "ways"),
        (weekly("week,major,minor,total", [1, 5, 6], [2, 5, 6], [3, 10, 12]), {}, "or running totals"),
        (WEEKS + " /  / tbf / 4 / 5 / 6 / 9", {}, "several tables"),
    ],
)
def test_a_refusal(read, text, options, message):
    with pytest.raises(srgm.DataError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("header", "found", "fixed", "still_open"),
    [
        ("week,bugs,cumulative fixed", [9, 5, 2], [1, 3, 4], [8, 11, 12]),
        ("week,cumulative bugs,fixed", [9, 14, 16], [1, 3, 4], [8, 11, 12]),
        ("week,cumulative bugs,fixed", [9, 14, 16], [4, 3, 1], [5, 7, 8]),
        ("week,bugs,fixed", [9, 5, 2], [1, 3, 4], [8, 10, 8]),
    ],
)
def test_fixes_may_be_a_running_total(read, header, found, fixed, still_open):
    data = read(weekly(header, found, fixed))
    assert data.backlog.open_at(data.times).tolist() == still_open


def test_a_fortnight_that_is_dated_on_its_last_friday_starts_13_days_before(read):
    assert read("date,bugs / 2026-02-06,9 / 2026-02-20,7 / 2026-03-06,8").date(0) == date(2026, 1, 24)


@pytest.mark.parametrize("lone_sunday", [date(2026, 3, 1), None])
def test_a_sliver_of_a_week_is_joined_to_its_neighbour(read, lone_sunday):
    working_days = [MONDAY + timedelta(days=day) for day in range(28) if day % 7 < 5]
    first_rows = [lone_sunday] if lone_sunday else []
    data = read(" / ".join(map(str, ["Created", *first_rows, *working_days * 20])), period="week")
    assert data.counts.tolist() == [100 + len(first_rows), 100, 100, 100]


def test_the_scope_says_which_failures_were_counted(read):
    assert read(WEEKS).scope == "data.csv"
    data = read(BY_SEVERITY, count_column="bugs", where="severity=A")
    assert data.scope == 'data.csv, counted in "bugs", only the rows with severity=A'


def test_the_first_hour_of_a_last_week_is_joined_to_the_week_before(read):
    hours = [f"{MONDAY + timedelta(days=day)} {hour:02}:00" for day in range(28) for hour in range(24)]
    data = read(" / ".join(["Created", *hours, "2026-03-30 00:00"]), period="week")
    assert data.counts.tolist() == [168, 168, 168, 169]


def test_running_totals_that_skip_a_month_keep_it_in_the_next_interval(read):
    days = ["2026-01-15", "2026-01-20", "2026-01-21", "2026-01-22", "2026-03-31", "2026-04-30"]
    rows = [f"{day},{total}" for day, total in zip(days, [1, 2, 3, 5, 9, 10], strict=True)]
    assert read(" / ".join(["date,cumulative bugs", *rows]), period="month").counts.tolist() == [5, 4, 1]


def test_an_end_inside_the_last_week_keeps_its_fixes(read):
    data = read(every_week("date,bugs,fixed", MONDAY, ["9,2", "5,4", "2,6"]), end="2026-03-18")
    assert data.backlog.open_at(data.times).tolist() == [7, 8, 4]


def test_an_export_of_only_closed_bugs_is_noted(read):
    def export(bugs):
        rows = (f"{MONDAY + timedelta(days=day)},{MONDAY + timedelta(days=day + 1)}" for day in range(bugs))
        return " ".join(read(" / ".join(["Created,Resolved", *rows])).notes)

    assert "Every bug has a closing date" in export(50)
    assert "Every bug has a closing date" not in export(49)


@pytest.mark.parametrize("other", ["room,tel / 1,x / 2,y / 3,z / 4,z / 5,z", "FN,IF / 1,-4 / 2,-5 / 3,-1 / 4,-3"])
def test_a_longer_table_that_cannot_be_read_is_not_offered(read, other):
    data = read(f"{WEEKS} /  / {other}")
    assert (data.failures, "To read it" in data.source, bool(data.warnings)) == (16, False, True)


def test_only_the_types_of_failure_are_offered_as_a_sum(read):
    columns = [[4, 1, 2, 0, 1], [5, 4, 0, 2, 1], [0.5, 0.7, 0.2, 0.1, 0.4], [50] * 5, [4, 5, 7, 7, 8]]
    with pytest.raises(srgm.DataError) as refusal:
        read(weekly("week,UI,Server,share,KLOC,UI sum so far", *columns))
    assert "UI+Server" in [options.get("count_column") for options in refusal.value.readings]


def test_a_shipped_data_set_is_cut_as_a_file_is():
    assert "That leaves 75 failures in 10 intervals" in srgm.read("tandem", end=10).source
    assert srgm.read("tandem", start=11).failures == 100 - 75
    assert srgm.read("ntds", start=9).failures == 25


def test_a_column_of_formulas_without_values_is_named(tmp_path):
    pd.DataFrame({"week": [1, 2, 3], "bugs": ["=1+1"] * 3}).to_excel(tmp_path / "a.xlsx", index=False)
    with pytest.raises(srgm.DataError, match='"bugs" is a formula with no saved value'):
        srgm.read(tmp_path / "a.xlsx")


@pytest.mark.parametrize(("row", "day"), [(0, "soon"), (-1, "2027-01-01")])
@pytest.mark.parametrize("column", ["first day", "last day"])
def test_a_tidy_table_whose_days_were_edited_has_no_calendar(read, column, row, day):
    frame = read(every_week("date,bugs", MONDAY, [9, 5, 2])).to_frame().astype(str)
    frame.loc[frame.index[0 if column == "first day" else row], column] = day
    assert srgm.read(frame).calendar is None


def test_time_that_is_measured_by_effort_has_no_other_effort(read):
    assert read("test hours,bugs,testers / 10,9,2 / 20,5,3 / 35,2,1").effort is None


def test_a_sheet_that_cannot_be_read_is_left_out_with_a_warning(tmp_path):
    book = Workbook()
    for row in [["week", "bugs"], [1, 9], [2, 5], [3, 2]]:
        book.active.append(row)
    book.create_sheet("Notes")["XFD9000"] = 1
    book.save(tmp_path / "a.xlsx")
    assert '"Notes" cannot be read' in srgm.read(tmp_path / "a.xlsx").warnings[0]


def test_only_a_table_that_can_be_read_is_a_choice(read):
    notes = "room,tel / a,7 / b,7 / c,7 / d,7 / e,7"
    assert read(f"{WEEKS} /  / {notes}").failures == 16
    with pytest.raises(srgm.DataError, match='several tables: "1", "2". Choose'):
        read(f"{WEEKS} /  / {WEEKS} /  / {notes}")


def test_an_offer_shows_only_new_options_and_ends_on_a_date(read):
    with pytest.raises(srgm.DataError) as refusal:
        read("date,x / 2026-01-05,3 / 2026-01-06,5 / 2026-01-07,9", period="day")
    assert "--period" not in str(refusal.value)
    assert "ending on 2026-01-07" in str(refusal.value)
