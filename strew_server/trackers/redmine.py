"""Redmine's column names and default values, in each language of its locale files."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files

import msgspec

from strew_server.files.table import name_key

_FEWEST_COLUMNS = 3


class Locale(msgspec.Struct, frozen=True):
    columns: dict[str, tuple[str, ...]]
    bug: str
    open: tuple[str, ...]
    fixed: tuple[str, ...]
    rejected: str
    priorities: tuple[str, ...]
    """The most urgent first."""
    duplicates: str
    """What stands before the original's number, among an issue's relations."""


@cache
def locales() -> list[Locale]:
    data = files("strew_server.trackers").joinpath("locales.json").read_bytes()
    return list(msgspec.json.decode(data, type=dict[str, Locale]).values())


def column_names() -> set[str]:
    return {name for each in locales() for names in each.columns.values() for name in names}


def aliases_for(header: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """Those of the languages that know most of `header`: elsewhere a word means other things."""
    keys = set(map(name_key, header))
    scores = [
        len(keys & {"#", *(name_key(name) for names in each.columns.values() for name in names)})
        for each in locales()
    ]
    aliases: dict[str, tuple[str, ...]] = {}
    for locale, score in zip(locales(), scores, strict=True):
        if score == max(*scores, _FEWEST_COLUMNS):
            for field, names in {"id": ("#",), **locale.columns}.items():
                aliases[field] = (*aliases.get(field, ()), *names)
    return aliases
