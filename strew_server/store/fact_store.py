"""Holds each file's facts compactly, and fetches them only when they are needed."""

import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

import msgspec

from strew_server.java.facts import FileFacts, Flaw, not_counted
from strew_server.languages.catalogue import Language, language_of
from strew_server.store.cache import Cache, code_fingerprint
from strew_server.store.extraction import Extracted, Extractor, Progress, extract
from strew_server.store.trees import Tree, Unreadable

_DECODER = msgspec.msgpack.Decoder(FileFacts)
_ENCODER = msgspec.msgpack.Encoder()


class FactStore:
    def __init__(
        self, cache: Cache, assertion_names: tuple[str, ...], with_shapes: bool = False
    ) -> None:
        """`with_shapes` says that shapes will be asked for, so that one parse serves both."""
        self.cache = cache
        self.assertion_names = assertion_names
        names = zlib.crc32(" ".join(assertion_names).encode())
        self.key = f"facts {code_fingerprint('java')} {grammar_fingerprint()} {names:x} "
        self._shapes_key = f"shapes {code_fingerprint('java')} {grammar_fingerprint()} "
        self._new_shapes: dict[str, bytes] = {}
        analyse = partial(_analyse_encoded, assertion_names, with_shapes)
        self._extractor = Extractor(self.key, analyse, self._new_shapes.__setitem__)
        self._encoded: dict[str, bytes] = {}

    def load(
        self, tree: Tree, paths: Sequence[str], progress: Progress | None = None
    ) -> dict[str, str]:
        """Takes in these files as they now are. Returns their content ids, empty if unreadable."""
        ids = {}
        for path, result in self._extract(tree, paths, progress):
            if isinstance(result, Unreadable):
                problem = not_counted(f"{result.reason}. Make it readable, or exclude it.")
                result = Extracted("", _ENCODER.encode(FileFacts(problem=problem)))
            ids[path] = result.content_id
            self._encoded[path] = result.encoded
        return ids

    def shapes(
        self, tree: Tree, content_ids: Mapping[str, str], progress: Progress | None = None
    ) -> dict[str, bytes]:
        """The encoded shapes of those files that can be read, by path."""
        new, key = self._new_shapes, self._shapes_key
        saved = self.cache.get_many(key + each for each in content_ids.values() if each not in new)
        self.cache.put_many({key + each: new[each] for each in content_ids.values() if each in new})
        found = {
            path: encoded
            for path, each in content_ids.items()
            if (encoded := new.get(each) or saved.get(key + each))
        }
        missing = [path for path in content_ids if path not in found]
        extracted = extract(tree, missing, Extractor(key, encoded_shapes), self.cache, progress)
        return found | {
            path: each.encoded for path, each in extracted.items() if isinstance(each, Extracted)
        }

    def put(self, path: str, facts: FileFacts) -> None:
        self._encoded[path] = _ENCODER.encode(facts)

    def forget(self, path: str) -> None:
        self._encoded.pop(path, None)

    def get(self, path: str, content_id: str, tree: Tree) -> FileFacts:
        if path not in self._encoded:
            if cached := self.cache.get(self._extractor_for(language_of(path)).key + content_id):
                self._encoded[path] = cached
            else:
                self.load(tree, [path])
        return _DECODER.decode(self._encoded[path])

    def _extract(
        self, tree: Tree, paths: Sequence[str], progress: Progress | None
    ) -> Iterator[tuple[str, Extracted | Unreadable]]:
        by_language: dict[Language, list[str]] = defaultdict(list)
        for path in paths:
            by_language[language_of(path)].append(path)
        for language, group in by_language.items():
            shown = progress if language == "Java" else None
            yield from extract(
                tree, group, self._extractor_for(language), self.cache, shown
            ).items()

    def _extractor_for(self, language: Language) -> Extractor:
        if language == "Java":
            return self._extractor
        grammar = grammar_fingerprint("tree_sitter_kotlin") if language == "Kotlin" else ""
        key = f"{self.key}{language} {code_fingerprint('languages')} {grammar} "
        return Extractor(key, partial(_analyse_other_encoded, language, self.assertion_names))


@cache
def grammar_fingerprint(module: str = "tree_sitter_java") -> str:
    """Changes with the installed grammar. Asking for its version costs more than a warm check."""
    spec = find_spec(module)
    binaries = sorted(Path(spec.origin).parent.glob("_binding*")) if spec and spec.origin else []
    return "-".join(str(binary.stat().st_size) for binary in binaries if binary.is_file())


def encoded_shapes(data: bytes) -> bytes:
    from strew_server.java.shaping import read_shapes

    return _ENCODER.encode(read_shapes(data))


def _analyse_other_encoded(
    language: Language, assertion_names: tuple[str, ...], data: bytes
) -> bytes:
    from strew_server.languages.reading import analyse_other

    return _ENCODER.encode(analyse_other(data, language, assertion_names))


def _analyse_encoded(
    assertion_names: tuple[str, ...], with_shapes: bool, data: bytes
) -> bytes | tuple[bytes, bytes]:
    from strew_server.java.analysis import parse_file, read_facts

    parsed = parse_file(data)
    if isinstance(parsed, Flaw):
        facts = _ENCODER.encode(FileFacts(problem=parsed))
    else:
        facts = _ENCODER.encode(read_facts(parsed, assertion_names))
    if not with_shapes:
        return facts
    from strew_server.java.shaping import shapes_of

    return facts, _ENCODER.encode(shapes_of(parsed, data))
