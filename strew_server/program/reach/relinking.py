"""Keeps every file linked, at a cost that follows the size of a change."""

from collections.abc import Callable, Iterable, Mapping

import msgspec
from msgspec import Struct

from strew_server.java.shapes import fingerprint
from strew_server.program.reach.linked import HEADER, Linked
from strew_server.program.symbols import simple_name


class Source(Struct, frozen=True, array_like=True, gc=False):
    version: str
    """Changes with the file's content, and with which of its methods are test cases."""
    declares: tuple[str, ...] = ()


Links = dict[str, tuple[Source, Linked]]

_EXPORTS = msgspec.msgpack.Decoder(dict[str, int])


def relink(
    old: Links, sources: Mapping[str, Source], link: Callable[[list[str]], Iterable[Linked]]
) -> Links:
    """`link` sees every file as it is now, so none needs linking twice."""
    links = {path: old[path] for path in sources if path in old}
    pending = [
        path for path, source in sources.items() if path not in old or old[path][0] != source
    ]
    gone = old.keys() - sources.keys()
    if not pending and not gone:
        return links
    others = links.keys() - pending
    before = {
        (path, name) for path in (*pending, *gone) if path in old for name in old[path][0].declares
    }
    after = {(path, name) for path in pending for name in sources[path].declares}
    renamed = {fingerprint(simple_name(name)) for _, name in before ^ after} if others else set()
    changed = {path: {HEADER} for path in gone}
    pending += (path for path in others if _holds_any(links[path][1].names, renamed))
    while pending or changed:
        pending.sort()
        others.difference_update(pending)
        for path, linked in zip(pending, link(pending), strict=True):
            if path in old and (names := _changed_exports(old[path][1], linked)):
                changed[path] = names
            links[path] = sources[path], linked
        pending = _dependents(others, links, changed)
        changed = {}
    return links


def _changed_exports(old: Linked, new: Linked) -> set[str]:
    if old.exports == new.exports:
        return set()
    differences = _EXPORTS.decode(old.exports).items() ^ _EXPORTS.decode(new.exports).items()
    return {name for name, _ in differences}


def _dependents(candidates: set[str], links: Links, changed: Mapping[str, set[str]]) -> list[str]:
    found: list[str] = []
    members = {fingerprint(path): names for path, names in changed.items()}
    wanted = {file: set(map(fingerprint, names)) for file, names in members.items()}
    for path in candidates if changed else ():
        linked = links[path][1]
        if _holds_any(linked.extends, members.keys()) or any(
            HEADER in members[file] or _holds_any(linked.names, wanted[file])
            for file in _held(linked.uses, members.keys())
        ):
            found.append(path)
    return found


def _holds_any(fingerprints: bytes, wanted: Iterable[bytes]) -> bool:
    return bool(_held(fingerprints, wanted))


def _held(fingerprints: bytes, wanted: Iterable[bytes]) -> list[bytes]:
    """A chance match only links a file once too often."""
    return [each for each in wanted if each in fingerprints]
