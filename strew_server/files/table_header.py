"""Where a table's header is, and what a column's name comes to."""

import re
from collections import Counter
from functools import lru_cache
from statistics import multimode
from unicodedata import normalize

from strew_server.files.table_grid import Row
from strew_server.files.table_numbers import looks_like_date, looks_like_value

_MOST_TITLE_ROWS = 50


@lru_cache(maxsize=10_000)
def name_key(name: str) -> str:
    """What is left of a column's name when case, spaces and punctuation do not count."""
    return re.sub(r"[\W_]+", "", normalize("NFC", name).casefold()) or name


def without_unit(name: str) -> str:
    return re.sub(r"[(\[][^(\[]*[)\]]$", "", name)


def is_comment(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].startswith("# ")


def named_header(rows: list[Row], keys: set[str]) -> tuple[int, int]:
    """How many expected names the best row holds, and its place."""
    scores = []
    for at, (_, cells) in enumerate(rows[:_MOST_TITLE_ROWS]):
        score = len(keys & {name_key(without_unit(cell)) for cell in cells if cell})
        # A row of data may hold such a name too, as one with the issue type "Bug" does.
        tells = looks_like_value if at and score == 1 else looks_like_date
        is_data = score > 0 and sum(map(tells, cells)) >= score / 2
        scores.append(0 if is_data else score)
    return max(scores), scores.index(max(scores))


def find_start(rows: list[Row], keys: set[str]) -> tuple[int, bool]:
    """Where the table starts below any title, and whether that row is a header."""
    top = [cells for _, cells in rows[: 2 * _MOST_TITLE_ROWS]]
    width = max(map(len, top))
    matches, named = named_header(rows, keys)
    values_above = any(all(map(looks_like_value, filter(None, cells))) for cells in top[:named])
    if matches and not values_above and (matches > 1 or len(top[named]) == width):
        return named, True
    usual = max(multimode(map(len, top)))
    wide = [at for at, cells in enumerate(top) if len(cells) >= usual]
    first_values = next((at for at in wide if any(map(looks_like_value, top[at]))), None)
    if first_values is None:
        return next(at for at, cells in enumerate(top) if len(cells) > usual / 2), True
    above = [at for at in range(first_values) if not is_comment(top[at])]
    for at in above:
        if all(map(looks_like_value, filter(None, top[at]))):  # A short row is not a title.
            above, first_values = above[: above.index(at)], at
            break
    named_rows = [
        at
        for at in above
        if len(top[at]) > min(1, width - 1) and not any(map(looks_like_value, top[at]))
    ]
    if not named_rows:
        return next(
            (at for at in above if any(map(looks_like_value, top[at]))), first_values
        ), False
    # In a single column only the last line of text can be the header.
    order = named_rows if width > 1 else reversed(named_rows)
    return max(order, key=lambda at: sum(map(bool, top[at]))), True


def under_one_header(header: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Pages that were pasted together may each have other columns. Their headers come out equal."""
    places, names = _occurrences(header), list(header)
    known, order = {key for key, _ in places}, None
    moved: list[Row] = []
    for number, cells in rows:
        if cells != header and _is_header(cells, known):
            own = _occurrences(cells)
            for place, name in zip(own, cells, strict=True):
                if place not in places:
                    places.append(place)
                    names.append(name)
            order = list(map(places.index, own))
            moved.append((number, names))
        elif cells == header:
            order = None
            moved.append((number, names))
        elif order and len(cells) <= len(order) and not is_comment(cells):
            by_place = dict(zip(order, cells, strict=False))
            moved.append((number, [by_place.get(at, "") for at in range(len(names))]))
        else:
            moved.append((number, cells))
    return names, moved


def _occurrences(names: list[str]) -> list[tuple[str, int]]:
    """Jira repeats a column for each further value."""
    seen: Counter[str] = Counter()
    places = []
    for key in map(name_key, names):
        places.append((key, seen[key]))
        seen[key] += 1
    return places


def _is_header(cells: list[str], known: set[str]) -> bool:
    if not all(cells) or any(cell[0].isdigit() for cell in reversed(cells)):
        return False
    keys = set(map(name_key, cells))
    return len(keys & known) >= max(2, 0.6 * min(len(keys), len(known)))
