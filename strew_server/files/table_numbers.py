"""Numbers as people write them, with a decimal point or comma and any grouping of thousands."""

import math
import re
from collections.abc import Iterable

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—"})

_SPELLINGS = str.maketrans(
    "−\u00a0\u202f\u2009’０１２３４５６７８９．，％－", "-   '0123456789.,%-"
)
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_DATE = re.compile(
    r"\d{1,4}[-/. ]\w{1,9}[-/., ]+\d{1,4}(?:[T ,].*)?|[A-Za-z,. ]{3,20} \d\d?,? .*\d{4}.*"
    r"|\d{4}-W?\d\d"
)


class Exact(str):
    """A number that a workbook or JSON stored as one, so that its point is surely decimal."""


def looks_like_value(text: str) -> bool:
    """Whether a cell is a number or a date, which a header's cells are not."""
    return looks_like_date(text) or (len(text) < 50 and bool(_readings(text)))


def looks_like_date(text: str) -> bool:
    return len(text) < 50 and bool(_DATE.fullmatch(text))


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark of the first cell that can be read in only one way."""
    for text in texts:
        if len(text) < 50 and ("," in text or "." in text) and not isinstance(text, Exact):
            readings = _readings(text)
            if len(readings) == 1:
                return next(iter(readings))
    return None


def parse_number(text: str, mark: str | None, whole: bool = False) -> float:
    """`mark` is `.`, `,`, `likely .` or None. Raises ValueError with the cause and the remedy."""
    if isinstance(text, Exact) or (text.isascii() and text.isdigit()):
        return _finite(float(text), text)
    readings = _readings(text)
    values = set(readings.values())
    if not values:
        raise ValueError(f"'{text[:40]}' is not a number. Correct that cell.")
    if mark in readings:
        return _finite(readings[mark], text)
    if len(values) == 1 and mark not in _FORMS:
        return _finite(values.pop(), text)
    if len(values) == 1:
        if re.fullmatch(r"[^.,]*[.,][^.,]*", text):  # Such as 0,5 typed among decimal points.
            return _finite(values.pop(), text)
        raise ValueError(
            f"'{text}' does not have the decimal mark '{mark}' of the other cells. Use one mark."
        )
    if mark == "likely ." and "." in text and not whole:
        return readings["."]
    # Nobody counts to three decimals, but 1.250 in a file with decimal points is still in doubt.
    integers = [value for value in values if value.is_integer()]
    if whole and len(integers) == 1 and (mark is None or "," in text):
        return integers[0]
    low, high = sorted(values, key=abs)
    raise ValueError(
        f"'{text}' could be {low:g} or {high:g}. "
        "Write it with no thousands separator, or with a fourth decimal."
    )


def _readings(text: str) -> dict[str, float]:
    """The cell's value under each decimal mark that fits it."""
    text = text.translate(_SPELLINGS)
    scale = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").rstrip()
    return {
        mark: float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", ".")) / scale
        for mark, form in _FORMS.items()
        # Nobody groups the digits before an exponent.
        if form.fullmatch(text) and not re.search(rf"[^-+\d{mark}].*[eE]", text)
    }


def _finite(value: float, text: str) -> float:
    if not math.isfinite(value):
        raise ValueError(f"'{text[:40]}' is too large. Correct that cell.")
    return value
