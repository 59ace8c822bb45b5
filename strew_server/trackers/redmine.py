"""Redmine's column names and default values, in each language of its locale files.

They are Redmine's, as NOTICE says. A value is left out where `vocabulary` or another language
has it.
"""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Literal

import msgspec

from strew_server.files.table import name_key

Stage = Literal["open", "fixed", "dropped"]
_FEWEST_COLUMNS = 3


class Locale(msgspec.Struct, frozen=True):
    columns: dict[str, tuple[str, ...]] = {}
    bug: str = ""
    statuses: dict[str, Stage] = {}
    priorities: dict[str, int] = {}
    """0 is the most urgent."""
    duplicates: str = ""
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
