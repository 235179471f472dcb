"""Logs in other programs' layouts are read rightly, or refused with the way round.

The logs are invented. In the text of one, ¶ ends a line and → is a tab.
"""

from datetime import datetime
from pathlib import Path

import pytest

import qlib

LOGS = Path(__file__).parent / "logs"
W3C = (LOGS / "w3c.log").read_text(encoding="utf-8")
S = {"service_unit": "s"}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / "log.txt"
        path.write_text(text.replace("¶", "\n").replace("→", "\t"), encoding="utf-8")
        return qlib.read_trace(path, **options)

    return read


def noted(trace, words):
    return any(words in note for note in trace.notes)


def refusal(name, **options):
    with pytest.raises(qlib.ModelError) as error:
        qlib.read_trace(LOGS / name, **options)
    return str(error.value)


@pytest.mark.parametrize("options", [{}, {"separator": " "}])
def test_declared_fields_name_their_own_columns(options):
    trace = qlib.read_trace(LOGS / "w3c.log", **options)
    assert trace.arrival_times.tolist() == [0, 3, 9]
    assert trace.column("sc-status").tolist() == [404, 200, 200]


def test_a_server_that_restarts_may_not_change_its_fields(read):
    later = W3C.replace("07:30", "07:31")
    assert read(W3C + later).column("time-taken").tolist() == [610, 18, 42] * 2
    swapped = later.replace("sc-status sc-substatus", "sc-substatus sc-status")
    with pytest.raises(qlib.ModelError, match=r"line 11.*second header"):
        read(W3C + swapped, skip_missing=True)


def test_a_cut_line_is_a_request():
    trace = qlib.read_trace(LOGS / "cut_line.log")
    assert trace.arrival_times.tolist() == [0, 3, 8] and noted(trace, "as far as they go: line 2")


def test_a_summary_is_refused_unless_the_user_insists():
    assert "not requests" in refusal("per_second_summary.csv")
    assert "arrival=['Timestamp']" in refusal("per_second_summary.csv", arrival="Timestamp")
    trace = qlib.read_trace(LOGS / "per_second_summary.csv", arrival=["Timestamp"])
    assert len(trace) == 4 and noted(trace, "not requests")


def test_an_end_is_no_length():
    pair = ["Entry Time", "Completion Time"]
    assert f"service={pair}" in refusal("entry_and_exit.csv", service=pair[1])
    trace = qlib.read_trace(LOGS / "entry_and_exit.csv", service=pair)
    assert trace.service_times.tolist() == [2400, 1200, 1800] and noted(trace, "next day: line 4")


def test_a_clock_without_colons():
    for options in ({}, {"arrival": "checkin_time"}, {"arrival": [0, 1]}):
        message = refusal("compact_clock.csv", **options)
        assert 'If 1500 is 15:00 on a clock, give arrival_unit="hhmm"' in message
    trace = qlib.read_trace(LOGS / "compact_clock.csv", arrival_unit="hhmm", service=[1, 2])
    assert trace.start == datetime(2026, 5, 21, 8)
    assert trace.arrival_times.tolist() == [0, 5400, 25200]
    assert trace.service_times.tolist() == [3300, 3300, 2400]


def test_a_semicolon_in_a_cell_is_no_separator(read):
    assert "arrival=7" in refusal("call_records.csv")
    assert qlib.read_trace(LOGS / "call_records.csv", arrival=7).gaps.tolist() == [150, 30]
    assert read("9:00:01,a/b;2¶9:00:03,a/c;1").column(1).tolist() == ["a/b;2", "a/c;1"]


def test_calls_that_nobody_answered():
    message = refusal("unanswered_calls.csv", service="TalkDuration")
    assert "skip_missing=True" in message and "service=False" in message
    assert len(qlib.read_trace(LOGS / "unanswered_calls.csv", service=False)) == 3
    trace = qlib.read_trace(LOGS / "unanswered_calls.csv", service=-1, skip_missing=True)
    assert trace.service_times.tolist() == [140, 240]
    assert trace.column("Call").tolist() == ["c1", "c3"] and noted(trace, "1 of 3 rows, at line 3")


LAYOUTS = {
    "names by spaces, cells by tabs": (
        "#Version: 1.0¶#Fields: date time edge time-taken¶"
        "2026-05-11→07:30:02→A1→2¶2026-05-11→07:30:04→A1→4",
        {"service": "time-taken", **S},
    ),
    "declared with commas": (
        "#Fields: date-time,service_s¶2026-05-11T07:30:02Z,2¶2026-05-11T07:30:04Z,4",
        {},
    ),
    "network monitor": (
        "#set_separator→,¶#open→2026-05-11-07-00-00¶#fields→ts→service→duration¶"
        "#types→time→string→interval¶1778484600.5→http→2¶1778484601.5→dns→-¶"
        "1778484602.5→http→4¶#close→2026-05-11-08-00-00",
        {"skip_missing": True, **S},
    ),
    "numpy's header": ("# arrival_s service_s size¶1.0e+00 2.0e+00 7¶3.0e+00 4.0e+00 8", {}),
    "aligned": ("id  arrival_s  service_s¶ 9        8.5          2¶10       10.5          4", {}),
    "an empty cell between spaces": ("t_s who service_s¶1  2¶3 b 4", {"separator": " "}),
    "proxy": (
        "1778484600.779      2 192.0.2.4 MISS/200¶1778484602.779 4 192.0.2.4 HIT/200",
        {"separator": " ", "service": 1, **S},
    ),
    "commas and quotes in a request": (
        '::1 - - [11/May/2026:12:00:01 +0000] "GET /a?x=1,2,3" 200 "B (x; 10; y, z)" 2¶'
        '::1 - - [11/May/2026:12:00:03 +0000] "GET /\\"b" 200 "x\\\\" 4',
        {"service": -1, **S},
    ),
    "a comment with commas": ("t_s,service_s¶1,2¶# stopped, mended, restarted¶3,4", {}),
    "batch jobs": (
        "Submit|Start|End¶2026-05-11T07:00:00|2026-05-11T23:59:59|2026-05-12T00:00:01¶"
        "2026-05-11T07:00:01|Unknown|Unknown¶"
        "2026-05-11T07:00:02|2026-05-11T08:00:00|2026-05-11T08:00:04",
        {"service": ["Start", "End"], "skip_missing": True},
    ),
    "unsorted, with ends": (
        "arrival_s,start_ms,end_ms¶3,5000,9000¶1,1000,3000",
        {"service": [1, 2]},
    ),
    "an end in summer time": (
        "start,end¶2026-03-29 01:59:59,2026-03-29 03:00:01¶2026-03-29 03:00:01,2026-03-29 03:00:05",
        {"service": [0, 1], "timezone": "Europe/Berlin"},
    ),
    "a missing arrival": ("t_s,service_s¶1,2¶NULL,9¶3,4¶Total,15", {"skip_missing": True}),
    "lost zeros": (
        "date,time,service_s¶20260511,235959,2¶20260512,1,4",
        {"arrival": "time", "arrival_unit": "hhmmss"},
    ),
    "seconds of the day": (
        "date,t_s,service_s¶2026-05-11,86399,2¶2026-05-12,1,4",
        {"arrival": ["date", "t_s"]},
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(read, name):
    text, options = LAYOUTS[name]
    trace = read(text, **options)
    assert trace.arrival_times.tolist() == [0, 2] and trace.service_times.tolist() == [2, 4]


WARD = "in date,in time,out date,out time¶"
WARD += "13.5.2026,8:30,15.5.2026,9:10¶13.5.2026,9:30,13.5.2026,9:40"
POLLED = "time,cpu" + "".join(f"¶9:{minute:02}:00,{minute % 7}" for minute in range(12))


def test_a_stay_of_several_days(read):
    assert read(WARD, service=[[0, 1], [2, 3]]).service_times.tolist() == [175_200, 600]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("arrival time service_s size¶9:00:01 2 7¶9:00:03 4 8", {"separator": " "}, "fewer cells"),
        ('t_s service_s¶1 "2"¶3 "41¶5 "6"', {}, "line 3.*'41…' is not a length"),
        ("2026-05-11 12:00:01,123 GET /a¶2026-05-11 12:00:02,623 GET /b", {}, "its fraction"),
        ('{"ts": 1778484600, "x": 5}¶{"ts": 1778484602, "x": 7}', {}, "is JSON"),
        ("name,timestamp,metric_value¶a,1778484600,1¶b,1778484600,22¶a,1778484607,1", {}, "summ"),
        ("time,Volume¶9:00,41¶9:30,55¶10:00,52", {}, "'Volume' and the equal gaps"),
        ("time,count¶9:00:00,3¶9:00:01,1¶9:00:07,2", {}, "summaries"),
        (POLLED, {}, "summaries"),
        ("t_s,event¶1,arrival¶2,arrival¶4,departure¶9,departure", {}, "only the rows of arrivals"),
        ("Day,Arrival¶Mon,9:00¶Mon,9:05¶Tue,9:30", {}, "several days in column 'Day'"),
        ("date,entry¶990101,9:00:31¶990103,10:55:20", {}, "several days in column 'date'"),
        ("May 11 12:00:01 a¶May 12 12:00:04 b", {"separator": " "}, "several days in column 1"),
        ("date,t_s¶2026-05-11,5¶2026-05-11,90¶2026-05-12,7", {"arrival": 1}, "several days"),
        ("Date,In¶2026-05-11,800¶2026-05-11,930¶2026-05-12,1500", {}, "arrival='In'"),
        ("time¶930.0¶1500.0", {}, "If 1500.0 is 15:00 on a clock"),
        ("time¶930¶975", {"arrival_unit": "hhmm"}, "line 3.*not a time of day"),
        ("Arrival,Service Time¶9:00,9:10¶9:05,9:25", {"service_unit": "h"}, "a moment"),
        ("arrival_s,departure_s¶1,4¶2,9", {"service": 1}, r"\['arrival_s', 'departure_s'\]"),
        ("time,end¶9:00,1778484605¶9:01,1778484669", {"service": 1, **S}, "a moment"),
        ("in,out¶9:00 AM,9:10 AM¶9:05 AM,9:25 AM", {"service": 1}, r"\['in', 'out'\]"),
        ("in,out¶12:50,1:10¶12:55,1:25", {"service": [0, 1]}, "line 2.*before its start"),
        ("t_s,end_s¶1,4¶5,3", {"service": [0, 1]}, "line 3.*before its start"),
        ("t_s,end_ms¶1,4000¶2,9000", {"service": [0, 1]}, "different units"),
        ("t_s,end_s¶1,4¶2,9", {"service": [0, 1], **S}, "no column of lengths"),
        ("t_s,end_s¶1,4¶2,9", {"service": [1]}, r"two as \[start, end\]"),
        (WARD, {"service": [1, 3]}, r"\['out date', 'out time'\]"),
        ("t_s,service_s¶1,2¶3,soon¶5,6", {"skip_missing": True}, "line 3.*'soon'"),
        ("t_s,service_s¶1,¶3,", {"service": 1, "skip_missing": True}, "needs two"),
        ("t_s¶1¶2", {"skip_missing": "no"}, "True or False"),
    ],
)
def test_refusals(read, text, options, cause):
    with pytest.raises(qlib.ModelError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "right"),
    [
        ("time,count,service_s¶9:00,1,5¶9:01,2,6¶9:07,3,7", {}, [5, 6, 7]),
        ("time,token count,service_s¶9:00,9,5¶9:01,4,6¶9:02,8,7", {}, [5, 6, 7]),
        ("t_s,time in service (s)¶1,5¶2,6¶4,7", {}, [5, 6, 7]),
        ("time,Completion Time¶9:00:00,0:05:00¶9:08:00,0:06:00", {"service": 1}, [300, 360]),
        ("time,duration¶9:00:00,10:00:00¶9:30:00,11:00:00", {}, [36000, 39600]),
        ("time,service¶9:00,9:10¶9:05,9:25", {"service_unit": "min"}, [550, 565]),
        ("day,time,service_s¶Mon,23:59,5¶Tue,0:01,6", {}, [5, 6]),
        ("time,status,service_s¶9:00,started,5¶9:01,completed,6", {}, [5, 6]),
    ],
)
def test_requests_that_only_resemble_those_are_read(read, text, options, right):
    assert read(text, **options).service_times.tolist() == right
