"""Finds other people's code that no folder's name gives away for sure, from the paths alone."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from strew_server.project.folder_names import MAYBE_VENDORED_FOLDERS

_PACKAGES_START = r"/(?:java|src)/(?!(?:main|test|java)/)|/(?=(?:com|org|net|io|edu)/)"
_LICENCE = r"/(?:LICEN[CS]E|COPYING)[^/\n]*\n"


def vendored_folders(paths: Iterable[str]) -> tuple[str, ...]:
    listing = "\n/" + "\n/".join(paths) + "\n"
    names = [name for name in MAYBE_VENDORED_FOLDERS if any(_holders(listing, name))]
    licensed = [folder for folder in _licensed(listing) if "/java/" in folder]
    if not names and not licensed:
        return ()
    files = (line for line in listing.split("\n") if line.endswith(".java"))
    folders = Counter(path.rpartition("/")[0] + "/" for path in files)
    return tuple(sorted({*_named(folders, names), *_under_own_licence(folders, licensed)}))


def _holders(listing: str, name: str) -> Iterator[bool]:
    """For each Java file with this name in its path, whether that is above its packages."""
    for found in re.finditer(rf"/{name}/[^\n]*\.java\n", listing):
        path = listing[listing.rfind("\n", 0, found.start()) + 1 : found.end()]
        yield f"/{name}/" in _above_packages(path)


def _above_packages(path: str) -> str:
    """With no sign of where the packages start, a later name may be that of one of them."""
    root = _split(path)[0]
    return root if root != "/" else path[: path.find("/", 1) + 1]


def _licensed(listing: str) -> Iterator[str]:
    for found in re.finditer(_LICENCE, listing):
        yield listing[listing.rfind("\n", 0, found.start()) + 1 : found.start() + 1]


def _named(folders: Iterable[str], names: list[str]) -> list[str]:
    """Folders such as `vendor` that share no owner with the Java outside them."""
    owners: dict[str, set[str]] = defaultdict(set)
    for folder in folders if names else ():
        found = re.search(rf"/(?:{'|'.join(names)})/", _above_packages(folder))
        owners[folder[1 : found.end() - 1] if found else ""].add(_split(folder)[1])
    own = owners.pop("", set())
    return [folder for folder, theirs in owners.items() if own and own.isdisjoint(theirs)]


def _under_own_licence(folders: Counter[str], licensed: list[str]) -> Iterator[str]:
    """Top packages that hold a licence file, but for the one that holds most of the project."""
    files: Counter[str] = Counter()
    for folder, count in folders.items() if licensed else ():
        files[_split(folder)[1]] += count
    for root, owner in map(_split, licensed):
        if owner and 0 < files[owner] < max(files.values()):
            yield root[1:] + owner


def _split(folder: str) -> tuple[str, str]:
    """The source root, and the top package that says whose code it is: `com/shop`, or `shop`."""
    start = re.search(_PACKAGES_START, folder)
    offset = start.end() if start else 1
    names = folder[offset:].split("/")
    return folder[:offset], "/".join(names[: 2 if len(names[0]) <= 4 else 1]).rstrip("/")
