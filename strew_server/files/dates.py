"""Dates as trackers and spreadsheets write them. Day-month order is decided by the whole column."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Literal
from unicodedata import normalize

from strew_server.errors import InputError

DateOrder = Literal["dmy", "mdy", "ymd"]
Blame = Callable[[int, str], InputError]
"""Makes an error about the cell at an index."""

YEARS = range(1950, 2101)
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")


def _numbered(*months: str) -> dict[str, int]:
    return {name: number for number, names in enumerate(months, 1) for name in names.split()}


# Trackers write months in the user's language: English, German, French, Spanish, Polish and so on.
_MONTHS = _numbered(
    *("jan jän ene gen sty tam янв 一", "feb fév fev lut hel фев 二"),
    *("mar mär mrz mrt maa мар 三", "apr avr abr kwi huh апр 四"),
    *("may mai mag mei maj tou май мая 五", "jun juin giu cze kes июн 六"),
    *("jul juil lug lip hei июл 七", "aug aoû aou ago sie elo авг 八"),
    *("sep set wrz syy сен 九", "oct okt ott out paź lok окт 十"),
    *("nov lis marr ноя 十一", "dec dez déc dic gru jou дек 十二"),
)
# Czech, Turkish, Hungarian and others, and Roman numerals. Many English words start so too.
_MONTHS_IN_THE_MIDDLE = _numbered(
    *("led ian jaa oca i", "úno vee şub ii", "bře már iii", "dub ápr nis iv"),
    *("kvě máj maí v", "čvn jún iun juun haz vi", "čvc júl iul juul tem vii"),
    *("srp ágú ağu viii", "zář sze eyl ix", "říj eki x", "nóv kas xi"),
    "pro det des ara xii",
)
_CLOCK = re.compile(
    r"(?:t|\b)(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)?\s*(?:([ap])\.?m\b\.?)?"
    r"\s*(?:z|(?:utc|gmt)?([-+])(\d\d):?(\d\d)?(?: [a-z]{2,5}\b)?|[a-z]{2,5}\b)?"
    r"(?:\s*\(.*\))?(?:\D*$)?"  # What is left may be "in the morning", in any language.
)
_FILLER = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de|at|à|um|г)\b"
    r"|午前|午後|上午|下午|오전|오후|ساعت"
)
# In any language, so it is told by its place: before a whole date, and with a comma unless a
# month's name follows. In Spanish, "mar" is both Tuesday and March.
_WEEKDAY = re.compile(
    r"^[^\W\d]+(?:-feira)?\.?(?:, *(?=\d+\W*(?:de )?\w+\W+(?:de )?\d+(?![\d:])|\w+\.? \d+,? \d{4})"
    r"| (?=\d\d?\.? [^\W\d]+\.? \d{4}))|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]* (?=\d)"
)
# Jira's XML. Some languages have a number for the month, and the day still comes first.
_FEED_DATE = re.compile(r"[^\d,]+, \d\d? \S+ \d{4} ")
_NUMERIC = re.compile(r"\d\d?([-/. ]) ?\d\d?\1 ?\d\d(?:\d\d)?\b")
_NEVER = "0001-01-01"  # What Go and .NET write for no date, as gh does for an open issue.
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def parse_dates(texts: Sequence[str], order: DateOrder, blame: Blame) -> list[date | None]:
    """None for an empty cell. A time with an offset is dated in UTC."""
    days = []
    for index, text in enumerate(texts):
        days.append(parse_date(text, order) if text else None)
        if text and days[-1] is None and not text.startswith(_NEVER):
            raise blame(
                index,
                f"'{text[:40]}' is not a date from {YEARS[0]} to {YEARS[-1]} in the column's form. "
                "Correct it, or write the dates as 2024-03-31.",
            )
    return days


def decide_order(texts: Iterable[str], source: object) -> DateOrder:
    """The one order in which the most dates such as 03/04/24 make sense."""
    bare = (_WEEKDAY.sub("", text.lower()) for text in texts if not _FEED_DATE.match(text))
    unsure = list(dict.fromkeys(match[0] for text in bare if (match := _NUMERIC.match(text))))
    readings = {order: [parse_date(text, order) for text in unsure] for order in _ORDERS}
    today = date.today() + timedelta(1)
    scores = {
        order: (sum(map(bool, days)), sum(day <= today for day in days if day))
        for order, days in readings.items()
    }
    best = [order for order in _ORDERS if scores[order] == max(scores.values())]
    if len(best) > 1 and "ymd" in best and _span(readings["ymd"]) >= _span(readings[best[0]]):
        best.remove("ymd")
    if best == ["dmy", "mdy"] and all("." in text for text in unsure):
        return "dmy"  # No country writes the month first with dots.
    for text, one, other in zip(unsure, readings[best[0]], readings[best[-1]], strict=True):
        if one and other and one != other:
            raise InputError(
                f"{source}: '{text}' could be {one} or {other}, and no other date settles it. "
                f"Add --date-order {best[0]} or --date-order {best[-1]}."
            )
    return best[0]


def looks_like_dates(texts: Sequence[str]) -> bool:
    """Plain numbers do not count, although a date column may hold them."""
    sample = [text for text in texts[:200] if text]
    written = (text for text in sample if not re.fullmatch(r"[-+]?\d*(?:[.,]\d+)?", text))
    dates = sum(any(parse_date(text, order) for order in _ORDERS) for text in written)
    return dates > len(sample) / 2


def parse_date(text: str, order: DateOrder = "ymd") -> date | None:
    try:
        day = _parse(text.lower(), order) if len(text) < 100 else None
    except (ValueError, OverflowError, OSError):
        return None
    return day if day and day.year in YEARS else None


def _parse(text: str, order: DateOrder) -> date | None:
    if (text[:5].isdigit() or "w" in text[:6]) and (day := _compact(text)):
        return day
    if not text[:1].isdigit():
        text = " ".join(text.split())
        text, order = _WEEKDAY.sub("", text), "dmy" if _FEED_DATE.match(text) else order
    clock = _CLOCK.search(text)
    if not clock:
        return _day(text, order)
    day = _day(f"{text[: clock.start()]} {text[clock.end() :]}", order)
    hour, minute, half, sign, hours_off, minutes_off = clock.groups()
    if not (day and sign):
        return day
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    offset = int(f"{sign}1") * (60 * int(hours_off) + int(minutes_off or 0))
    return day + timedelta((60 * hours + int(minute) - offset) // 1440)


def _compact(text: str) -> date | None:
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(int(text[:5]))
    if re.fullmatch(r"\d{9,10}(?:\.\d+)?|\d{12,13}", text):
        seconds = float(text) / (1000 if float(text) > 1e11 else 1)
        return datetime.fromtimestamp(seconds, UTC).date()
    if re.match(r"\d{8}(?:$|t)|\d{4}-?w\d\d", text):
        return datetime.fromisoformat(text.upper()).date()
    return None


@lru_cache(maxsize=100_000)
def _day(text: str, order: DateOrder) -> date | None:
    text = _FILLER.sub(" ", re.sub("[年月日년월일]", " ", normalize("NFKC", text)))
    parts = re.findall(r"\d+|[^\W\d]+", text)
    numbers = [part for part in parts if part.isdigit()]
    words = [part for part in parts if not part.isdigit()]
    if len(parts) == 2 and any(len(part) == 4 for part in numbers):  # A month, as in 2024-03.
        numbers.sort(key=len, reverse=True)
        numbers.append("1")
    if len(words) > 1 or len(numbers) + len(words) != 3:
        return None
    if words:
        known = _MONTHS | _MONTHS_IN_THE_MIDDLE if parts[1:-1] == words else _MONTHS
        month = known.get(words[0][:4]) or known.get(words[0][:3], 0)
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    else:
        fields = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
        year, month, day = fields["y"], int(fields["m"]), fields["d"]
    century = 0 if len(year) != 2 else 2000 if int(year) < 69 else 1900
    return date(century + int(year), month, int(day))


def _span(days: Sequence[date | None]) -> int:
    ordinals = [day.toordinal() for day in days if day]
    return max(ordinals, default=0) - min(ordinals, default=0)
