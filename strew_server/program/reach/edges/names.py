"""The classes and packages that a string or a resource names."""

import re
from collections.abc import Iterable

from strew_server.program.reach.edges.building import simple, word

_QUALIFIED = re.compile(
    r"(?<![\w.])(?:(?:[a-z]\w*+\.){2,}(?:[A-Z][\w$.]*)?|[a-z]\w*+\.[A-Z][a-z][\w$.]*)"
)
_PACKAGE = re.compile(r"(?<![\w.])[a-z]\w*+(?:\.[a-z]\w*+)++(?!\.\w)")
_LOGGING = re.compile(r"(?i)logg|log4j|\b(?:trace|debug|info|warn|error)\b")
WORDS = re.compile(r"[^\W\d][\w$]+")


def packages_in(texts: Iterable[str]) -> list[int]:
    """A framework may scan a package that is named to it, unless only to set its logging."""
    lines = (line for text in texts if "." in text for line in text.split("\n") if "." in line)
    found = ((line, names) for line in lines if (names := _PACKAGE.findall(line)))
    return [word(name) for line, names in found if not _LOGGING.search(line) for name in names]


def class_names_in(texts: Iterable[str]) -> list[int]:
    """A qualified name, or a package's before a computed one, is there to be loaded."""
    found = (name for text in texts if "." in text for name in _QUALIFIED.findall(text))
    return [word(name.replace("$", ".")) for name in found]


def providers_of(service: str) -> int:
    """A service loader makes them."""
    return word(f"the providers of {simple(service.replace('$', '.'))}")


def plug_in(name: str) -> int:
    return word(f"the plug-in {name.lower()}")
