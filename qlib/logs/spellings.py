"""Where the year, the hour and the rest lie in one shape of timestamp."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from qlib.logs.cells import Span
from qlib.logs.durations import words

# English, German, French and Spanish. A name may be cut short to three letters or more.
_MONTHS = (
    "january januar janvier enero",
    "february februar fevrier febrero",
    "march marz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_FILLERS = {"t", "at", "of", "de", "st", "nd", "rd", "th", "年", "月", "日"}

_ZONE = (
    r" ?(?P<half>[ap](?=\.? ?m\b))?(?(half)\.? ?m\.?)"
    r" ?(?P<zone>z|utc|(?!o[ck]t|sept|sat)[a-z]{2,3}t)?(?![a-z])"
    r" ?(?:(?P<sign>[+-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?!0)"
    r"(?: [a-z]{3,5}$| ?\([a-z ]+\)|\[[a-z_/]+\]?)?)?"  # a zone's name adds nothing to its offset
)
_TIMES = [
    re.compile(pattern + _ZONE)
    for pattern in (
        r"(?<!0)(?P<hour>00?):(?P<minute>00)"
        r"(?::(?P<second>00)(?:(?:[.,]|:(?=000(?!0)))(?P<fraction>0+))?)?(?![0:]|[.,]0)",
        r"(?<=00[ t])(?P<hour>00?)\.(?P<minute>00)\.(?P<second>00)"
        r"(?:[.,](?P<fraction>0+))?(?!0)",
        r"(?<=^0{8})[t_ -]?(?P<hour>00)(?P<minute>00)"
        r"(?:(?P<second>00)(?:(?:[.,]|(?=000$))(?P<fraction>0+))?)?(?!0)",
    )
]


@dataclass
class Spelling:
    # Of year, month, day, hour, minute, second, fraction, zone_hour, zone_minute and days; and
    # first and middle, for a day and a month in an order not yet known.
    spans: dict[str, Span] = field(default_factory=dict)
    month: int = 0  # if it is named
    half: str | None = None  # a or p, of AM and PM
    zone: str | None = None
    sign: str | None = None

    @property
    def has_date(self) -> bool:
        return "year" in self.spans

    @property
    def has_time(self) -> bool:
        return "hour" in self.spans


def spelling(shape: str) -> Spelling | None:
    """None if the shape is not that of a date, a time of day, or both."""
    if len(shape) > 100:
        return None
    found = Spelling()
    if time := next(filter(None, (pattern.search(shape) for pattern in _TIMES)), None):
        parts = time.groupdict()
        found.half, found.zone, found.sign = (parts.pop(key) for key in ("half", "zone", "sign"))
        found.spans = {name: time.span(name) for name, text in parts.items() if text}
        shape = shape[: time.start()] + " " * len(time[0]) + shape[time.end() :]
        if not shape.strip("[]' t"):
            return found
        if days := re.fullmatch("(0{1,4}) days?,? +", shape):
            found.spans["days"] = days.span(1)
            return found
    return found if _place_date(shape, found) else None


def _place_date(shape: str, found: Spelling) -> bool:
    if re.search(r"[^\w\s\[\]/.,:'-]", shape):
        return False
    for word in words(shape):
        if word.isdigit() or word in _FILLERS or _begins(word, _WEEKDAYS):
            continue
        months = [k for k, names in enumerate(_MONTHS, 1) if _begins(word, names)]
        if len(months) != 1 or found.month:
            return False
        found.month = months[0]
    spans = [match.span() for match in re.finditer("0+", shape)]
    sizes = "".join(str(min(end - start, 9)) for start, end in spans).replace("1", "2")
    if sizes == "8" and found.has_time and not found.month:
        start = spans[0][0]
        spans, sizes = [(start, start + 4), (start + 4, start + 6), (start + 6, start + 8)], "422"
    if found.month:
        names = {"24": "day year", "22": "day year", "42": "year day"}.get(sizes)
    elif ":" in shape.strip(": ") or "0,0" in shape:
        return False
    else:
        last = "first middle year"
        names = {"422": "year month day", "224": last, "222": last}.get(sizes)
    if not names:
        return False
    found.spans |= zip(names.split(), spans, strict=True)
    return len(range(*found.spans["year"])) > 1


def _begins(word: str, names: str) -> bool:
    return len(word) >= 3 and any(name.startswith(word) for name in names.split())
