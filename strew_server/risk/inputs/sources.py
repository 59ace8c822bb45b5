"""A project's source files as the ranking sees them."""

import re
import zlib
from collections.abc import Mapping, Sequence

import msgspec

from strew_server.project.index import Index
from strew_server.risk.models.signals import (
    Past,
    Signals,
    SourceFile,
    code_signals,
    history_signals,
    pasts_of,
)
from strew_server.store.commits import Commit
from strew_server.store.moves import DESCRIPTORS, file_name

# Each starts with its word, which makes the search quick. A look back then checks what precedes.
_HANDLER = re.compile(rb"catch(?<![\w.]catch)\s*\(|finally(?<![\w.]finally)\s*\{")
_PRIVATE = re.compile(rb"private(?<![\w.]private)\s")
_COMMENT_OR_LITERAL = re.compile(
    rb'(?s)/\*.*?\*/|//[^\n]*|""".*?"""|"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])*\''
)
_PATTERNS = zlib.crc32(_HANDLER.pattern + _PRIVATE.pattern + _COMMENT_OR_LITERAL.pattern)
_Keywords = tuple[int, int]
"""A file's catch and finally blocks, and its private members."""


def measure_signals(
    index: Index, commits: Sequence[Commit]
) -> tuple[list[SourceFile], Signals, Mapping[str, Past]]:
    """The source files by path, and their signals. Without commits, those of the code alone."""
    files = _source_files(index)
    if not commits or not files:
        return files, code_signals(files), {}
    pasts = pasts_of(files, {file.path for file in index.files() if file.kind == "test"}, commits)
    return files, code_signals(files) | history_signals(files, pasts), pasts


def _source_files(index: Index) -> list[SourceFile]:
    sources = {
        file.path: file
        for file in index.files()
        if file.kind == "source" and file_name(file.path) not in DESCRIPTORS
    }
    keywords, hierarchy = _keywords(index, list(sources)), index.hierarchy()
    files = []
    for path, file in sorted(sources.items()):
        names, scope = hierarchy.facts(path).uses, hierarchy.scope(path)
        resolved = (scope.resolve(name).path for name in names)
        uses = frozenset(each for each in resolved if each and each != path and each in sources)
        sizes = (file.code_lines, file.conditionals, len(names) - len(uses))
        files.append(SourceFile(path, *sizes, uses, file.package, *keywords[path]))
    return files


def _keywords(index: Index, paths: Sequence[str]) -> dict[str, _Keywords]:
    cache, entries = index.store.cache, index.state.entries
    keys = {path: f"keywords {_PATTERNS} {entries[path].content_id}" for path in paths}
    saved = cache.get_many(keys.values())
    found = {
        path: msgspec.msgpack.decode(saved[key], type=_Keywords)
        for path, key in keys.items()
        if key in saved
    }
    missing = [path for path in paths if path not in found]
    for path, data in zip(missing, index.tree.read(missing), strict=True):
        # Without its zero bytes, UTF-16 reads as ASCII.
        text = data.replace(b"\0", b"") if isinstance(data, bytes) else b""
        code = _COMMENT_OR_LITERAL.sub(b" ", text)
        found[path] = len(_HANDLER.findall(code)), len(_PRIVATE.findall(code))
    readable = (path for path in missing if entries[path].content_id)
    cache.put_many({keys[path]: msgspec.msgpack.encode(found[path]) for path in readable})
    return found
