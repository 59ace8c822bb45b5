"""Which roots the open folders and files call for: the same, whichever part of a build is open."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from strew_server.lsp.analysis.values import Address
from strew_server.lsp.documents import Document
from strew_server.project.build_root import find_build_root
from strew_server.project.settings import SETTINGS_FILE


def addresses(folders: Mapping[Path, str], documents: Iterable[Document]) -> list[Address]:
    """`folders` has the URI of each workspace folder."""
    found: dict[Path, Address] = {}
    for folder in sorted(folders, key=lambda each: len(each.parts)):
        top = _top_of(folder)
        if top or not any(each.relative(folder) for each in found.values()):
            found.setdefault(top or folder, _above(folders[folder], folder, top or folder))
    for document in documents:
        path = document.path
        if any(each.relative(path) for each in found.values()):
            continue
        if top := _top_of(path):
            found[top] = _above(document.uri, path, top)
        else:
            found[path] = Address(document.uri.rpartition("/")[0], path.parent, only=path)
    return list(found.values())


def stands_alone(address: Address) -> bool:
    """A root inside another is part of that one, unless it has its own settings or repository."""
    return any((address.folder / name).exists() for name in (SETTINGS_FILE, ".git"))


def _top_of(path: Path) -> Path | None:
    """A stray build file in a home folder does not make one project of all that is in it."""
    top, home = find_build_root(path), Path(os.path.expanduser("~"))  # noqa: PTH111 - Never raises.
    return None if top and top != path and home.is_relative_to(top) else top


def _above(uri: str, path: Path, top: Path) -> Address:
    """Spelled as the client spells what is below it."""
    if top == path:
        return Address(uri, top)
    if not path.is_relative_to(top):
        return Address(top.as_uri(), top)
    return Address(uri.rstrip("/").rsplit("/", len(path.relative_to(top).parts))[0], top)
