"""Keeps every file linked, at a cost that follows the size of a change."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import msgspec
from msgspec import Struct

from strew_server.java.shapes import fingerprint
from strew_server.program.reach.linked import HEADER, LinkedFile
from strew_server.program.symbols import simple_name


class Source(Struct, frozen=True, array_like=True, gc=False):
    version: str
    """Changes with the file's content, and with which of its methods are test cases."""
    declares: tuple[str, ...] = ()


Links = dict[str, tuple[Source, LinkedFile]]

_MOST_FILES_TRACED = 1_000
"""Past this, finding the files that a change touches costs more than linking all."""
_EXPORTS = msgspec.msgpack.Decoder(dict[str, dict[str, int]])


def relink(
    old: Links, sources: Mapping[str, Source], link: Callable[[list[str]], Iterable[LinkedFile]]
) -> Links:
    """`link` sees every file as it is now, so none needs linking twice."""
    if not old:
        paths = sorted(sources)
        return {path: (sources[path], each) for path, each in zip(paths, link(paths), strict=True)}
    links = {path: old[path] for path in sources if path in old}
    pending = [
        path for path, source in sources.items() if path not in old or old[path][0] != source
    ]
    gone = old.keys() - sources.keys()
    if not pending and not gone:
        return links
    if len(pending) + len(gone) > _MOST_FILES_TRACED:
        return relink({}, sources, link)
    others = links.keys() - pending
    before = {
        (path, name) for path in (*pending, *gone) if path in old for name in old[path][0].declares
    }
    after = {(path, name) for path in pending for name in sources[path].declares}
    renamed = {fingerprint(simple_name(name)) for _, name in before ^ after}
    changed = {name: {HEADER} for _, name in before ^ after}
    pending += (path for path in others if _holds_any(links[path][1].names, renamed))
    while pending or changed:
        pending.sort()
        others.difference_update(pending)
        for path, linked in zip(pending, link(pending), strict=True):
            for name, members in _changed_exports(old[path][1], linked) if path in old else ():
                changed.setdefault(name, set()).update(members)
            links[path] = sources[path], linked
        pending = _dependents(others, links, changed)
        changed = {}
    return links


def _changed_exports(old: LinkedFile, new: LinkedFile) -> Iterator[tuple[str, set[str]]]:
    """Each class whose declarations differ, with the names of those that do."""
    if old.exports != new.exports:
        after = _EXPORTS.decode(new.exports)
        for name, members in _EXPORTS.decode(old.exports).items():
            if differences := members.items() ^ after.get(name, {}).items():
                yield name, {member for member, _ in differences}


def _dependents(candidates: set[str], links: Links, changed: Mapping[str, set[str]]) -> list[str]:
    found: list[str] = []
    members = {fingerprint(name): names for name, names in changed.items()}
    wanted = {class_name: set(map(fingerprint, names)) for class_name, names in members.items()}
    for path in candidates if changed else ():
        linked = links[path][1]
        if _holds_any(linked.extends, members.keys()) or any(
            HEADER in members[class_name] or _holds_any(linked.names, wanted[class_name])
            for class_name in _held(linked.uses, members.keys())
        ):
            found.append(path)
    return found


def _holds_any(fingerprints: bytes, wanted: Iterable[bytes]) -> bool:
    return bool(_held(fingerprints, wanted))


def _held(fingerprints: bytes, wanted: Iterable[bytes]) -> list[bytes]:
    """A chance match only links a file once too often."""
    return [each for each in wanted if each in fingerprints]
