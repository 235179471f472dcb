"""A log, however it was saved, gives the right times or an error that names the cause."""

import csv
import gzip
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest

import qlib
from qlib.logs import loading, workbooks

REAL = Path(__file__).parents[4] / "shared" / "traces"
S = {"arrival_unit": "s"}


@pytest.fixture
def read(tmp_path):
    """Reads text in which ¶ ends a line."""

    def read(text, saved_as="utf-8", **options):
        path = tmp_path / "log.csv"
        path.write_bytes(text.replace("¶", "\r\n").encode(saved_as))
        return qlib.read_trace(path, **options)

    return read


def one_column(cells, name="time"):
    return "¶".join([name, *(f'"{cell}"' for cell in cells)])


def noted(trace, words):
    return any(words in note for note in trace.notes)


def test_what_a_trace_holds(read):
    trace = read("t_s,service_ms,who,size¶13,30,c,3¶10,10,a,1.5¶11,25,b,2¶11,5,<b>,1e3")
    assert trace.arrival_times.tolist() == [0, 1, 1, 3]
    assert trace.service_times.tolist() == [0.01, 0.025, 0.005, 0.03]
    assert trace.gaps.tolist() == [1, 0, 2]
    assert (len(trace), trace.duration, trace.arrival_rate, trace.start) == (4, 3, 1, 10)
    assert trace.column("who").tolist() == ["a", "b", "<b>", "c"]
    assert trace.column("Size").tolist() == trace.column(-1).tolist() == [1.5, 2, 1000, 3]
    assert noted(trace, "sorted: 1 came earlier") and noted(trace, "1 of the 3 gaps are 0")


def test_a_part_keeps_the_clock(read):
    trace = read("t_s,service_s,who¶0.1,1,a¶0.3,2,b¶0.4,3,c¶0.7,4,d")
    part = trace.between(0.2, 0.6)
    assert part.arrival_times.tolist() == [0.2, 0.3]
    assert part.service_times.tolist() == [2, 3] and part.column("who").tolist() == ["b", "c"]
    assert part.between(0.3, np.inf).column("who").tolist() == ["c"]
    assert part.arrival_rate == pytest.approx(10) and part.start == trace.start
    empty = trace.between(5, 6)
    assert len(empty) == 0 and "requests" in repr(empty)
    with pytest.raises(qlib.ModelError, match="two different times"):
        _ = empty.arrival_rate
    with pytest.raises(qlib.ModelError, match="smaller first"):
        trace.between(2, 1)


def test_display_has_the_notes_but_no_folder_and_no_markup(read, tmp_path):
    trace = read("<i>Log</i>¶t_s,x¶1,a¶2,b")
    for shown in (repr(trace), trace._repr_html_()):
        assert "log.csv" in shown and tmp_path.name not in shown and "Skipped above" in shown
    assert "<i>" not in trace._repr_html_()


@pytest.mark.parametrize(
    "cells", [["10.0.0.1", "10.0.0.2"], ["1", ""], ["1.5", "2,5"], ["1", "nan"], ["1.2.3", "4"]]
)
def test_a_column_that_is_not_all_numbers_is_text(read, cells):
    assert read("t_s;x¶1;{}¶2;{}".format(*cells)).column("x").tolist() == cells


@pytest.mark.parametrize(
    "style",
    [
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d %H:%M:%S,%f",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%y %H.%M.%S",
        "%d-%b-%y %I:%M:%S.%f%p",
        "%B %d, %Y at %I:%M %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S %Y",
        "%H:%M:%S %b %d %Y",
        "[%d/%b/%Y:%H:%M:%S -0700]",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d%H%M%S",
    ],
)
def test_spellings_agree_with_strptime(read, style):
    rng = np.random.default_rng(1)
    moments = [datetime(2023, 1, 1) + timedelta(days=days) for days in rng.uniform(0, 800, 150)]
    cells = [moment.strftime(style) for moment in moments]
    right = sorted(datetime.strptime(cell, style) for cell in cells)
    trace = read(one_column(cells))
    assert trace.arrival_times.tolist() == [(t - right[0]).total_seconds() for t in right]
    assert trace.start.replace(tzinfo=None) == right[0]


@pytest.mark.parametrize(
    ("cells", "options", "right"),
    [
        ("2024-03-05T10:00:00+01:00|2024-03-05T09:00:01Z|2024-03-05 03:30:02-0530", {}, [1, 2]),
        ("2024-03-05 10:00:00.1|2024-03-05 10:00:00.1000000019999", {}, [1e-9]),
        ("2024-10-27 02:59:00 CEST|2024-10-27 02:01:00 CET", {}, [120]),
        ("2024-03-05 23:59:59|2024-03-06|2024-03-06 00:00:02", {}, [1, 3]),
        ("31. März 2023 9:00|1. Apr. 2023 9:00|2 août 2023 9:00", {}, [86400, 124 * 86400]),
        ("1/2/2024 9:00|2/2/2024 9:00", {"day_first": True}, [86400]),
        ("1/2/2024 9:00|2/2/2024 9:00", {"day_first": False}, [31 * 86400]),
        ("11:59:59 PM|12:00:01 AM|1:00 a.m.", {}, [2, 3601]),
        ("23:59:58|00:00:01|23:59:59|00:00:05", {}, [1, 3, 7]),
        ("00:00:05|00:00:01|23:59:58", {}, [3, 7]),
        ("9:30|9:00|11:00|10:00|12:00|9:15", {}, [900, 1800, 3600, 7200, 10800]),
        ("23:00:00|25:00:00|1 day, 2:00:00", {}, [7200, 10800]),
        ("58:10|61:10.5", {"arrival_unit": "min"}, [180.5]),
        ("500 ms|2 s", {}, [1.5]),
        ("1715594400.000000001|1715594401.5", {}, [1.499999999]),
        ("1715594400123|1715594400124", {}, [1e-3]),
        ("1,715,594,400,123,456|1,715,594,400,123,457", {}, [1e-6]),
        ("1715594400123456789|1715594400123456790", {}, [1e-9]),
        ("-1.5|2e0", {"arrival_unit": "minutes"}, [210]),
        ("45425.3820254630|45425.3820370370", {"arrival_unit": "excel"}, [1]),
        ("0.75|0.96875|0.03125", {"arrival_unit": "excel"}, [18900, 24300]),
    ],
)
def test_arrivals(read, cells, options, right):
    assert read(one_column(cells.split("|")), **options).arrival_times.tolist() == [0, *right]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("1/2/2024 9:00|2/2/2024 9:00", "line 2.*day_first=True"),
        ("13/2/2024 9:00|2/14/2024 9:00", "line 3.*day first, as on line 2"),
        ("24-03-15 9:00|24-03-16 9:00", "year first or last"),
        ("2024-12-03 9:00|13/03/2024 9:00", "swaps day and month"),
        ("2023-02-28 9:00|2023-02-29 9:00", "line 3, column 'time': '2023-02-29 9:00' is not a"),
        ("2024-03-05 9:00|0001-01-01 0:00", "line 3.*from 1900"),
        ("2024-03-05 9:00|2024-03-05 25:00", "line 3.*not a time of day"),
        ("2024-03-05 9:00|2024-03-05 9:61", "line 3.*not a time of day"),
        ("2024-03-05 9:00|2024-03-05 9:0", "line 3.*not a date or a time"),
        ("2024-03-05 9:00|2024-03-05|2024-03-05 9:02", "line 3.*no time of day"),
        ("2024-03-05 9:00|9:01", "line 3.*no date"),
        ("2024-03-05 9:00Z|2024-03-05 9:01", "line 3.*no time zone"),
        ("2024-03-05 9:00 EST|2024-03-05 9:01 IST", "Write offsets"),
        ("2024-03-05 12:58|2024-03-05 12:59|2024-03-05 1:00|2024-03-05 1:01", "line 4.*AM and PM"),
        ("9:00 PM|9:01", "line 3.*no AM or PM"),
        ("9:00|12:00|16:00|9:10|13:00", "line 5.*another day"),
        ("23:50|0:10|23:40|0:20|23:55", "another day"),
        ("17:03.9|17:04.0", "no hour"),
        ("58:10|61:10", "arrival_unit"),
        ("Mar 5 12:00:00|Mar 5 12:00:01", "no year"),
        ("1|2", "line 2.*arrival_unit"),
        ("45425.38|45425.39", '"excel"'),
        ("1715594400|0|1715594401", "line 3.*not a Unix time"),
        ("1.71559E+12|1.71560E+12", "lost its last digits"),
        ("1715594400|99999999999999999999", "line 3.*too large"),
        ("9:00:00|9:00:00", "every request"),
        ("9:00:00", "one request"),
    ],
)
def test_arrivals_that_are_refused(read, cells, cause):
    with pytest.raises(qlib.ModelError, match=cause):
        read(one_column(cells.split("|")))


@pytest.mark.parametrize(
    ("zone", "change"),
    [
        ("Europe/Berlin", datetime(2024, 10, 27, 1, tzinfo=UTC)),
        ("Europe/London", datetime(2024, 3, 31, 1, tzinfo=UTC)),
        ("America/Chicago", datetime(2024, 11, 3, 7, tzinfo=UTC)),
        ("Australia/Sydney", datetime(2024, 4, 6, 16, tzinfo=UTC)),
    ],
)
@pytest.mark.parametrize("way", [1, -1])
def test_a_change_of_the_clocks(read, zone, change, way):
    moments = [change + timedelta(minutes=7 * k) for k in range(-30, 30)]
    local = [moment.astimezone(ZoneInfo(zone)) for moment in moments][::way]
    text = one_column(f"{moment:%Y-%m-%d %H:%M}" for moment in local)
    with pytest.raises(qlib.ModelError, match=r"summer time.*timezone="):
        read(text)
    for trace in (read(text, timezone=zone), read(one_column(local))):
        assert set(trace.gaps) == {420} and trace.start.astimezone(UTC) == moments[0]
    assert set(read(text, timezone="UTC").gaps) != {420}


def test_a_change_that_the_rows_cannot_show(read):
    text = one_column(["2024-10-27 01:30", "2024-10-27 02:30", "2024-10-27 03:30"])
    assert noted(read(text), "changed their clocks")
    with pytest.raises(qlib.ModelError, match=r"line 3.*happened twice"):
        read(text, timezone="Europe/Berlin")
    with pytest.raises(qlib.ModelError, match=r"line 3.*never happened"):
        read(text.replace("10-27", "03-31"), timezone="Europe/Berlin")


@pytest.mark.parametrize(
    ("name", "cells", "options", "right"),
    [
        ("service_ms", "12|1,234.5", {}, [0.012, 1.2345]),
        ("ServiceTimeMs", "1.234,5|2", {}, [1.2345, 0.002]),
        ("duration (s)", "0,125|1,250", {}, [0.125, 1.25]),
        ("Dauer [µs]", "1\u202f000,5|2'000", {}, [0.0010005, 0.002]),
        ("service_s", "1,250|2", {"decimal": "."}, [1250, 2]),
        ("service_s", "1,250|2", {"decimal": ","}, [1.25, 2]),
        ("service_s", "1|2", {"service_unit": "min"}, [60, 120]),
        ("service", "12 ms|1m30s", {}, [0.012, 90]),
        ("service", "PT0.5S|0", {}, [0.5, 0]),
        ("service", "0:00:11.500|1 day, 0:01:00", {}, [11.5, 86460]),
        ("service (mm:ss)", "1:30|75:00", {}, [90, 4500]),
        ("service", "1:30|0:01", {"service_unit": "h"}, [5400, 60]),
        ("latency_ms", "1|2", {"service": "latency_ms"}, [0.001, 0.002]),
    ],
)
def test_service_times(read, name, cells, options, right):
    text = "t_s;{}¶1;{}¶2;{}".format(name, *cells.split("|"))
    assert read(text, **options).service_times.tolist() == pytest.approx(right, rel=1e-15)


def test_numbers_are_rounded_as_float_rounds(read):
    sizes = np.random.default_rng(1).lognormal(0, 15, 300).tolist()
    text = "t_s,service_s" + "".join(f"¶{k},{size!r}" for k, size in enumerate(sizes))
    assert read(text).service_times.tolist() == sizes


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Server log¶Exported:,5 March 2024¶¶t_s,service_s¶1,2¶,¶3,4", {}),
        ("Rows,2¶id,t_s,service_s¶a,1,2¶id,t_s,service_s¶b,3,4¶Total,,6¶Mean,,3", {}),
        ("time\tservice¶[s]\t[s]¶1\t2¶# restarted¶3\t4¶(2 rows)", {}),
        ("t_s;service_s;load¶1;2.000;0.5¶3;4.000;1", {}),
        ("3,4¶1,2", {"arrival": 0, "service": 1, "service_unit": "s", **S}),
        ("9:00:01,5;2,0¶9:00:03,5;4,0", {"service": 1, "service_unit": "s"}),
        ("Server,alpha¶a,b¶1,2¶3,4", {"arrival": "a", "service": "b", "service_unit": "s", **S}),
        ("date,time,service_s¶13/3/2024,23:59:59,2¶14/3/2024,0:00:01,4", {}),
        ("date,time,half,service_s¶45356,11:59:59,AM,2¶45356,12:00:01,PM,4", {}),
        ("date,time,service_s¶20240305,125959,2¶20240305,130001,4", {}),
        ("date,time,service_s¶45356,0.5,2¶45356,0.500023148148,4", {}),
        ("start,arrived,end,service_s¶9:05,9:00:01,9:06,2¶9:09,9:00:03,9:10,4", {}),
        ("t_s,service,latency_s,duration_s¶1,web,9,2¶3,s3,9,4", {}),
        (
            '::1 - - [10/Oct/2000:13:55:36 -0700] "GET /" 200 2¶'
            '::1 - - [10/Oct/2000:14:55:38 -0600] "GET /a" 200 4',
            {"separator": " ", "service": -1, "service_unit": "s"},
        ),
    ],
)
def test_layouts(read, text, options):
    trace = read(text, **options)
    assert trace.arrival_times.tolist() == [0, 2] and trace.service_times.tolist() == [2, 4]


def test_every_row_that_is_left_out_is_noted(read):
    trace = read("My log¶t_s,x¶1,2¶t_s,x¶3,4¶5¶Total,6")
    for words in ("line 1 (My log)", "header: line 4", "last cells: line 6", "line 7 (Total)"):
        assert noted(trace, words)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(read, encoding):
    trace = read("Zeit;Dauer (ms);Ort¶9:00:01;1,5;Zürich¶9:00:03;2;Köln", encoding)
    assert trace.service_times.tolist() == [0.0015, 0.002] and trace.start == time(9, 0, 1)
    assert trace.column("Ort").tolist() == ["Zürich", "Köln"]


@pytest.mark.parametrize("name", ["latency_ms", "response time (s)", "service_latency_ms"])
def test_a_time_with_waiting_is_not_service(read, name):
    trace = read(f"t_s,{name}¶1,2¶3,4")
    assert trace.service_times is None and noted(trace, "includes waiting")


def test_service_can_be_declined(read):
    assert read("t_s,service¶1,7¶3,8", service=False).service_times is None


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("t_s,service_s¶1,2¶3,n/a", {}, "log.csv, line 3, column 'service_s': 'n/a'"),
        ("t_s,service_s¶1,2¶3,", {}, "line 3, column 'service_s': the cell is empty"),
        ("t_s,service_s¶1,2¶,4¶5,6", {}, "line 3, column 't_s': the cell is empty"),
        ("t_s,service_s¶x,y¶1,2¶3,4", {}, "line 2, column 't_s': 'x'"),
        ("t_s,service_s¶1,2¶3,4¶timeout,", {}, "line 4, column 't_s': 'timeout'"),
        ("x,2.5¶1,2.5¶3,4.5", {"arrival": 0, **S}, "line 1, column 0: 'x'"),
        ("t_s,service_s¶1,2¶3,-1", {}, "line 3.*negative"),
        ("t_s,service_s¶1,2¶3,1e999", {}, "line 3.*too large"),
        ("t_s,service¶1,2¶3,4", {}, "service_unit"),
        ("t_s,service¶1,2 ms¶3,4", {}, "line 3.*service_unit"),
        ("t_s,service¶1,1:30¶3,2:00", {}, "minutes and seconds"),
        ("t_s,service¶1,0:01:30¶3,0:00:75", {}, "line 3.*60 or more"),
        ("t_s;service_s¶1;1.250¶3;4", {}, "line 2.*decimal="),
        ('t_s,service_s¶1,"1,250"¶3,4', {}, "line 2.*decimal="),
        ("t_s;service_s¶1;1,5¶3;2.5", {}, "line 3.*decimal comma, which line 2 has"),
        ("t_s,service_s¶1,5,2,5¶3,5,4,5", {}, "line 2.*past the last column"),
        ("time¶9:00:01,250¶9:00:02,050", {}, "may be its fraction"),
        ("id,t_s¶a,1¶b,3¶Total,4¶c,5", {}, "line 4.*marked 'Total'"),
        ("a,b¶9:00,9:01¶9:02,9:03", {}, "any of the columns 'a', 'b'.*arrival='a'"),
        ("date,t_s¶2024-03-05,86000¶2024-03-06,100", {}, "any of the columns"),
        ("a,b¶1,2¶3,4", {}, "arrival=0.*0 'a', 1 'b'"),
        ("t_s,busy_s,duration_s¶1,2,3¶4,5,6", {}, "service='busy_s'"),
        ("interarrival_s¶1¶2", {}, "gaps between arrivals"),
        ("t_s,x,x¶1,2,3¶4,5,6", {"service": "x"}, "2 columns named 'x'"),
        ("t_s,x¶1,2¶3,4", {"service": 2}, "no column 2"),
        ("t_s,x¶1,2¶3,4", {"service": "t_s"}, "both"),
        ("t_s,x¶1,2¶3,4", {"service_unit": "s"}, "Give service="),
        ("t_s¶1¶2", {"arrival": 0.5}, "position from 0"),
        ("t_s¶1¶2", {"arrival_unit": "weeks"}, "arrival_unit is 'weeks'"),
        ("t_s¶1¶2", {"timezone": "Mars"}, "timezone is 'Mars'"),
        ("t_s¶1¶2", {"day_first": "no"}, "True or False"),
        ("t_s¶1¶2", {"separator": "tab"}, "one character"),
        ("time,x", {}, "no requests"),
        ("", {}, "empty"),
    ],
)
def test_tables_that_are_refused(read, text, options, cause):
    with pytest.raises(qlib.ModelError, match=cause):
        read(text, **options)


def test_a_coarse_clock_and_a_long_pause_are_noted(read):
    times = np.random.default_rng(1).exponential(2, 200).cumsum()
    assert not noted(read(one_column(times), **S), "Poisson")
    assert noted(read(one_column(times.round()), **S), "steps of 1 s")
    assert noted(read(one_column([*times, 5000]), **S), "from line 201 to line 202")


def test_files_that_are_refused(tmp_path):
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    (tmp_path / "log.gz").write_bytes(gzip.compress(b"t_s\n1\n2\n"))
    (tmp_path / "cut.xlsx").write_bytes(b"PK\x03\x04 and no more")
    (tmp_path / "long.csv").write_bytes(b"1\n" * (loading.MOST_LINES + 1))
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(loading.MOST_BYTES + 1)
    for name, cause in {
        "none.csv": "no file",
        "": "is a folder",
        "old.xls": "Save it as .xlsx",
        "log.gz": "Unpack",
        "cut.xlsx": "no readable workbook",
        "long.csv": "limit of 5,000,000 lines",
        "big.csv": "limit of 200 MB",
    }.items():
        with pytest.raises(qlib.ModelError, match=cause):
            qlib.read_trace(tmp_path / name)


@pytest.fixture(params=["openpyxl", "calamine"])
def workbook(request, tmp_path, monkeypatch):
    """Saves rows under a title, starting at B3. Each test runs with both readers."""
    if request.param == "calamine":
        monkeypatch.setattr(workbooks, "LARGE", 0)

    def save(*rows, also=None):
        book = openpyxl.Workbook()
        for row in ([], [None, "My log"], *([None, *row] for row in rows)):
            book.active.append(row)
        for row in also or ():
            (book["More"] if "More" in book else book.create_sheet("More")).append(row)
        book.save(path := tmp_path / "log.xlsx")
        plain = not any("#N/A" in row for row in rows)
        assert bool(workbooks.large_worksheets(path, None)) == (
            plain and request.param == "calamine"
        )
        return path

    return save


@pytest.mark.parametrize(
    "rows",
    [
        [["when"], [datetime(2024, 3, 5, 23, 59, 58, 500_000)], [datetime(2024, 3, 6)]],
        [["date", "time"], [date(2024, 3, 5), time(23, 59, 59)], [date(2024, 3, 6), "0:00:00.5"]],
        [["time"], [time(23, 59, 58, 500_000)], [time(0)]],
        [["date"], [45356.5], [45356.5 + 1.5 / 86400]],
        [["ts"], [1715594400123456], [1715594401623456]],
    ],
)
def test_workbook_cells(workbook, rows):
    services = ["service_ms", timedelta(seconds=2.5), 1.234]
    trace = qlib.read_trace(workbook(*([*row, s] for row, s in zip(rows, services, strict=True))))
    assert trace.arrival_times.tolist() == [0, 1.5]
    assert trace.service_times.tolist() == pytest.approx([2.5, 0.001234])
    assert trace.column(1).tolist() == trace.column(rows[0][0]).tolist()


def test_workbook_faults(workbook, monkeypatch):
    with pytest.raises(qlib.ModelError, match="line 5, column 't_s': '#N/A'"):
        qlib.read_trace(workbook(["t_s"], [1], ["#N/A"], [3]))
    with pytest.raises(qlib.ModelError, match=r"line 5.*'1.234' is not a number with a decimal c"):
        qlib.read_trace(workbook(["t_s"], ["0,5"], [1.234]))
    path = workbook(["t_s"], [1], [2], also=[["t_s"], [1], [5]])
    with pytest.raises(qlib.ModelError, match="Sheet, More"):
        qlib.read_trace(path)
    assert qlib.read_trace(path, sheet="More").duration == 4
    monkeypatch.setattr(loading, "MOST_UNPACKED", 1000)
    with pytest.raises(qlib.ModelError, match="when unpacked"):
        qlib.read_trace(path)


@pytest.mark.skipif(not REAL.is_dir(), reason="the Azure LLM inference traces are not here")
@pytest.mark.parametrize(("name", "count", "scv"), [("conv", 19_366, 1.20), ("code", 8_819, 173)])
def test_real_logs(name, count, scv):
    path = REAL / f"AzureLLMInferenceTrace_{name}.csv"
    trace = qlib.read_trace(path)
    assert len(trace) == count and trace.service_times is None
    assert float(f"{trace.gaps.var() / trace.gaps.mean() ** 2:.3g}") == scv
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    stamps = [row["TIMESTAMP"] for row in rows]
    assert all(a <= b and a[:10] == b[:10] for a, b in pairwise(stamps))
    exact = [3600 * int(s[11:13]) + 60 * int(s[14:16]) + Decimal(s[17:]) for s in stamps]
    assert trace.arrival_times.tolist() == [float(t - exact[0]) for t in exact]
    assert trace.column("ContextTokens").tolist() == [int(row["ContextTokens"]) for row in rows]
