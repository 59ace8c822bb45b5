"""Files' prints, cached by their content."""

from collections.abc import Callable, Iterable, Mapping

import msgspec

from strew_server.java.prints import FilePrint, read_print
from strew_server.store.cache import Cache, code_fingerprint
from strew_server.store.trees import Unreadable, content_id

_DECODER = msgspec.msgpack.Decoder(FilePrint)


def prints_of(
    ids: Mapping[str, str], read: Callable[[list[str]], Iterable[bytes | Unreadable]], cache: Cache
) -> dict[str, FilePrint]:
    """`ids` has each file's content id. One that cannot be read, or has changed, is left out."""
    prefix = f"print {code_fingerprint('java')} "
    saved = cache.get_many(prefix + each for each in ids.values())
    found = {p: _DECODER.decode(saved[prefix + e]) for p, e in ids.items() if prefix + e in saved}
    new = [path for path in ids if path not in found]
    fresh = {
        path: read_print(data)
        for path, data in zip(new, read(new), strict=True)
        # A repository that hashes with SHA-256 has longer ids.
        if isinstance(data, bytes) and (content_id(data) == ids[path] or len(ids[path]) > 40)
    }
    cache.put_many({prefix + ids[p]: msgspec.msgpack.encode(each) for p, each in fresh.items()})
    return found | fresh
