"""Tells whether a folder called `vendor`, `external` or the like holds other people's code."""

import re
from collections.abc import Iterable

from strew_server.project.folder_names import MAYBE_VENDORED_FOLDERS

_PACKAGES_START = r"/(?:java|src)/(?!(?:main|test|java)/)|/(?=(?:com|org|net|io|edu)/)"


def vendored_folders(paths: Iterable[str]) -> tuple[str, ...]:
    """Those that share no top package, such as `com.shop`, with the Java outside them."""
    listing = "\n/" + "\n/".join(paths) + "\n"
    names = [name for name in MAYBE_VENDORED_FOLDERS if f"/{name}/" in listing]
    if not names:
        return ()
    candidate = re.compile(rf"/(?:{'|'.join(names)})/")
    owners: dict[str, set[str]] = {"": set()}
    for folder in {
        line.rpartition("/")[0] + "/" for line in listing.split("\n") if line.endswith(".java")
    }:
        start = re.search(_PACKAGES_START, folder)
        found = candidate.search(folder, 0, start.start() + 1 if start else len(folder))
        # With no sign of where the packages start, the name may be that of one of them.
        if found and not start and found.start():
            found = None
        top_package = "/".join(folder[start.end() if start else 1 :].split("/")[:2])
        owners.setdefault(folder[1 : found.end() - 1] if found else "", set()).add(top_package)
    # A short package is its first name alone: `shop.web` and `shop.pay` have one owner.
    own = set(map(_owner, owners.pop("")))
    return tuple(
        sorted(
            folder for folder, tops in owners.items() if own and own.isdisjoint(map(_owner, tops))
        )
    )


def _owner(top_package: str) -> str:
    first = top_package.partition("/")[0]
    return top_package.rstrip("/") if len(first) <= 3 else first
