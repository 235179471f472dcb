"""What a row of Moodle's grading worksheet says: when the work came, and until when it might."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
# Only forms with one reading: the month by its name, or the year first as in a workbook.
DATES = (
    r"(?P<day>\d\d?)\.? (?P<month>[a-z]{3,9})\.? (?P<year>\d{4})",
    r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?) (?P<year>\d{4})",
    r"(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)",
)
WEEKDAY = r"(?:(?P<weekday>mon|tue|wed|thu|fri|sat|sun)[a-z]* )?"
CLOCK = r"[ t](?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d))?(?: ?(?P<half>[ap])\.?m\.?)?"


@dataclass(frozen=True)
class Row:
    """Times are text, as Moodle wrote them, since the class's time zone may be set later."""

    late: bool = False
    time: str = ""
    status: str = ""  # submitted or draft, if it is either
    until: str = ""  # an extension, or else the due date that holds for this student
    name: str = ""
    group: str = ""
    sheet: str = ""  # the same in all rows of one worksheet

    @classmethod
    def read(cls, cells: dict[str, str], sheet: str) -> Row:
        status = cells.get("status", "")
        extension = re.search(r"(?i)extension granted until:? *(.+?)(?: - |$)", status)
        state = re.match(r"(submitted)|draft|reopened", status.lower())
        return cls(
            late=bool(re.search(r"(?i)\blate\b", status)),
            time=cells.get("time", "").strip("-"),
            status=(state[1] or "draft") if state else "",
            until=extension[1] if extension else cells.get("due", "").strip("-"),
            name=cells.get("name", ""),
            group=cells.get("group", ""),
            sheet=sheet,
        )


def moodle_time(text: str, zone: ZoneInfo | None, *, deadline: bool = False) -> datetime | None:
    """Naive UTC, or None if it cannot be read. An hour that comes twice favours the student."""
    text = " ".join(text.lower().replace(",", " ").split())
    found = next(filter(None, (re.fullmatch(WEEKDAY + d + CLOCK, text) for d in DATES)), None)
    if not found or zone is None:
        return None
    hour, month = int(found["hour"]), found["month"]
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"] == "p")
    try:
        number = int(month) if month.isdigit() else MONTHS.index(month[:3]) + 1
        clock = hour, int(found["minute"]), int(found["second"] or 0)
        local = datetime(int(found["year"]), number, int(found["day"]), *clock, tzinfo=zone)
        utc = local.replace(fold=int(deadline)).astimezone(UTC).replace(tzinfo=None)
    except (ValueError, OverflowError):
        return None
    return utc if found["weekday"] in (None, DAYS[local.weekday()]) else None


def is_translated(rows: list[list[str]]) -> bool:
    """Whether a table has a worksheet's shape: numbered participants, one maximum, and times."""
    columns = [set(column) for column in zip(*rows, strict=True)]

    def all_are(pattern: str, column: set[str]) -> bool:
        return all(re.fullmatch(pattern, cell) for cell in column)

    return (
        len(columns) >= 7
        and all_are(r"\D{2,}\d+", columns[0])
        and len({re.sub(r"\d", "", cell) for cell in columns[0]}) == 1
        and any(len(column) == 1 and all_are(r"\d+([.,]\d+)?", column) for column in columns)
        and sum(all_are(r"-|.*\d{4}.*\d[:.h]\d\d.*", column) for column in columns) >= 2
    )
