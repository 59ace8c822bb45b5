"""The words, shapes and number formats that every output shares."""

import math
import time
from collections.abc import Sequence

from strew_server.metrics.assessment import MetricScore
from strew_server.metrics.colors import Color, RatioScore

SHAPES: dict[Color | None, str] = {"red": "▲", "orange": "◆", "green": "●", None: "·"}


def color_label(color: Color | None) -> str:
    return f"{SHAPES[color]} {color or 'none'}"


def plural(count: int, noun: str, adjective: str = "") -> str:
    """As in `1 class` or `14 more assertions`."""
    counted = noun if count == 1 else plural_of(noun)
    return " ".join(filter(None, (f"{count:,}", adjective, counted)))


def moment(seconds: float) -> str:
    """In local time, with the year only if it is another."""
    then = time.localtime(seconds)
    year = f" {then.tm_year}" * (then.tm_year != time.localtime().tm_year)
    return f"{then.tm_mday} {time.strftime('%b', then)}{year} {time.strftime('%H:%M', then)}"


def plural_of(noun: str) -> str:
    return noun + ("es" if noun.endswith(("s", "x", "ch")) else "s")


def number(value: float | None) -> str:
    """Three significant digits, without an exponent."""
    if value is None:
        return "-"
    if value == 0:
        return "0"
    return f"{value:,.{min(6, max(0, 2 - math.floor(math.log10(abs(value)))))}f}"


def percent(share: float) -> str:
    return f"{share:.0%}"


def whole_percents(parts: Sequence[int]) -> list[int]:
    """They add up to 100, and only a part of 0 gets 0."""
    exact = [100 * each / (sum(parts) or 1) for each in parts]
    whole = [max(1, round(each)) if each else 0 for each in exact]
    while any(parts) and (excess := sum(whole) - 100):
        step = 1 if excess > 0 else -1
        movable = (at for at, each in enumerate(whole) if each and each - step)
        whole[max(movable, key=lambda at: step * (whole[at] - exact[at]))] -= step
    return whole


def band(score: RatioScore | MetricScore) -> str:
    """The orange band, as in `0.0319 to 0.0518`."""
    limits = score.limits
    return f"{number(limits.lower_limit)} to {number(limits.mean)}" if limits else ""


def advice(score: RatioScore) -> str | None:
    """The next step for a ratio, or why it has none where a reader would expect one."""
    if step := next_step(score):
        return step
    if score.ratio.name == "R2" and score.color is None:
        return "give --requirements N" if score.value is None else "this baseline has no limits"
    return "none: low is harmless" if _is_off_in_complexity(score) else None


def next_step(score: RatioScore) -> str | None:
    """It never asks for more conditionals."""
    if score.lift:
        more = plural(score.lift.amount, score.lift.unit, "more")
        return f"{more} would make it {score.lift.color}"
    if _is_off_in_complexity(score) and score.limits and score.limits.better != "higher":
        return "split the largest classes" if score.ratio.name == "R7" else "simplify the branches"
    return None


def _is_off_in_complexity(score: RatioScore) -> bool:
    return score.color in ("red", "orange") and not score.ratio.unit


def signed(count: int) -> str:
    return f"{count:+,}" if count else ""


def short_names(names: Sequence[str]) -> dict[str, str]:
    """Dotted names without the start that they all share, apart from its last part."""
    parts = [name.split(".") for name in names if "." in name and "(" not in name]
    shared = 0
    for column in zip(*parts, strict=False):
        if len(set(column)) > 1:
            break
        shared += 1
    prefix = "".join(f"{part}." for part in parts[0][: shared - 1]) if shared else ""
    short = {name: name.removeprefix(prefix) for name in names}
    return short if len(set(short.values())) == len(short) else {name: name for name in names}
