"""The files that reach is worked out from, and what each is to it."""

import gc
import gzip
import hashlib
import re
import zlib
from bisect import bisect_left
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, cached_property, partial
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import msgspec

from strew_server.files.text import decode_text
from strew_server.java.shapes import FileShape
from strew_server.program.jdk_table import JdkTable
from strew_server.program.reach.answer import Roles
from strew_server.program.reach.linked import LinkedFile
from strew_server.program.reach.relinking import Source
from strew_server.project.index import Index
from strew_server.project.layout import is_beside_the_product
from strew_server.store.extraction import Progress
from strew_server.store.fact_store import encoded_shapes
from strew_server.store.trees import content_id
from strew_server.store.workers import Workers, can_start_workers, worker_count

if TYPE_CHECKING:
    from strew_server.program.reach.edges.other_files import Kind
    from strew_server.program.reach.edges.suites import TestCases

JDK_TABLE = Path(__file__).with_name("jdk_signatures.txt.gz")

_OTHER_CODE = (".kt", ".groovy", ".scala", ".clj")
_GRAMMARS = (".jj", ".jjt", ".g", ".g4", ".flex", ".jflex", ".cup", ".aj", ".drl", ".jsp")
_SETTINGS = (".xml", ".properties", ".ini", ".cfg", ".conf", ".factories", ".imports", ".handlers")
_DATA = (
    ".yml",
    ".yaml",
    ".json",
    ".txt",
    ".html",
    ".xhtml",
    ".ftl",
    ".ftlh",
    ".vm",
    ".fxml",
    ".tld",
    ".bpmn",
    ".sql",
)
_BESIDE_CODE = re.compile(r"(?:^|/)(?:resources|META-INF|WEB-INF|webapp|java|res|tests?)/")
_NOT_LOADED = re.compile(
    r"(?:^|/)(?:target|build|out|node_modules|site|x?docs?|changes|debian|\.\w+)/"
)
_FOR_TOOLS = re.compile(
    r"(?i)(?:^|/)(?:pom\.xml|build[^/]*\.xml|package\.html|overview\.html|static/.*)$"
    r"|(?:checkstyle|findbugs|spotbugs|pmd|clirr|revapi|japicmp|jacoco|suppression|lint)[^/]*$"
)
_SPECIFICATION = re.compile(
    r"(?i)(?:openapi|swagger|(?:^|[/_-])(?:api|oas|specs?)\b)[^/]*(?:/[^/]*)?\.(?:ya?ml|json)$"
)
"""An OpenAPI file may lie anywhere."""
_LEAST_FILES_FOR_WORKERS = 400
_MOST_LINKERS = 4
_FILES_PER_WORLD = 6_000
"""All that linking looks up stays in memory, so a long run starts afresh now and then."""
_IDS = msgspec.msgpack.Decoder(dict[str, tuple[str, str]])
_DECODER = msgspec.msgpack.Decoder(FileShape)


def is_resource(path: str) -> bool:
    """Whether a file that is not Java may name code that the tests then run."""
    if path.endswith(("build.gradle", "build.gradle.kts")):  # It may run Cucumber's steps.
        return True
    if not path.endswith(_OTHER_CODE + _GRAMMARS + _SETTINGS + _DATA) and "/services/" not in path:
        return False
    beside_code = _BESIDE_CODE.search(path)
    # Below a folder of code, `build` is only a package's name.
    if _NOT_LOADED.search(path[: beside_code.end()] if beside_code else path):
        return False
    if path.endswith(_OTHER_CODE + _GRAMMARS):
        return True
    if _SPECIFICATION.search(path):
        return True
    is_loaded = (
        path.endswith(_SETTINGS)
        or "META-INF/services/" in path
        or (beside_code and path.endswith(_DATA))
    )
    return bool(is_loaded) and not _FOR_TOOLS.search(path)


class _Job(NamedTuple):
    paths: list[str]
    declared: dict[str, tuple[str, ...]]
    cases: "dict[str, TestCases | None]"
    """For each Java file among the paths."""
    others: "dict[str, tuple[Kind, bytes]]"


class Inputs:
    """`texts` stand in for the files that are being edited."""

    def __init__(
        self, index: Index, texts: Mapping[str, bytes], key: str, progress: Progress | None
    ) -> None:
        """`key` starts the names under which this project's things are cached."""
        self._index, self._texts, self._progress = index, texts, progress
        self._tree = index.tree
        self._entries = {
            path: entry
            for path, entry in index.state.entries.items()
            if path.endswith(".java") and (entry.measured or entry.generated)
        }
        self._encoded: dict[str, bytes] = {}
        self.sources: dict[str, Source] = {}
        for path, entry in self._entries.items():
            version = content_id(texts[path]) if path in texts else entry.content_id
            if entry.cases is not None:  # Another file can change which they are.
                version += f" {zlib.crc32(msgspec.msgpack.encode(entry.cases))}"
            self.sources[path] = Source(version, entry.declares)
        self._others = self._other_files()
        for path, identity in self._content_ids(key).items():
            self.sources[path] = Source(f"{identity} {self._others[path]}")

    def identity(self) -> bytes:
        """Of all that reach rests on. The settings are in the cache's key."""
        digest = hashlib.sha1(usedforsecurity=False)
        for group in (*self.roles, [f"{p} {each.version}" for p, each in self.sources.items()]):
            digest.update("\0".join([*sorted(group), "\n"]).encode(errors="surrogatepass"))
        return digest.digest()

    @cached_property
    def roles(self) -> Roles:
        files = [entry.measured for entry in self._entries.values() if entry.measured]
        sources = [each for each in files if each.kind == "source"]
        tests = {each.path for each in files if each.kind == "test"}
        tests.update(path for path, kind in self._others.items() if kind == "test")
        is_beside = cache(lambda folder, package: is_beside_the_product(f"{folder}/", package))
        return Roles(
            frozenset(each.path for each in sources),
            frozenset(tests & self.sources.keys()),
            frozenset(e.path for e in sources if is_beside(e.path.rpartition("/")[0], e.package)),
        )

    def link(self, paths: list[str]) -> list[LinkedFile]:
        """Neighbours share most of what they look up, so each process takes one run of paths."""
        if not paths:
            return []
        self._load([path for path in paths if path in self._entries])
        if len(paths) < _LEAST_FILES_FOR_WORKERS or not can_start_workers():
            return self._link_here(paths)
        self._load(list(self._entries))
        runs = self._runs(paths, min(_MOST_LINKERS, worker_count()))
        # Not here: a worker ends without freeing its millions of objects one by one.
        link = partial(_link_apart, shapes=self._encoded)
        with Workers(link, map(self._job, runs), len(runs)) as workers:
            return [each for run in workers for each in run]

    def _link_here(self, paths: list[str]) -> list[LinkedFile]:
        return _link(self._job(paths), self._encoded_shape, self._progress)

    def _runs(self, paths: list[str], count: int) -> list[list[str]]:
        sizes = list(accumulate(len(self._encoded.get(path, b"")) for path in paths))
        cuts = [bisect_left(sizes, sizes[-1] * each / count) for each in range(1, count)]
        return [paths[start:end] for start, end in pairwise([0, *cuts, len(paths)])]

    def _job(self, paths: list[str]) -> _Job:
        others = self._read([path for path in paths if path in self._others])
        return _Job(
            paths,
            {path: entry.declares for path, entry in self._entries.items()},
            {path: self._cases_in(path) for path in paths if path in self._entries},
            {path: (self._others[path], data) for path, data in others.items()},
        )

    def _content_ids(self, key: str) -> dict[str, str]:
        """Of the files that are not Java, so that a folder and a commit share their links."""
        tree, store = self._tree, self._index.store.cache
        saved = store.get(f"{key} ids")
        known = _IDS.decode(saved) if saved else {}
        versions, ids = tree.versions(self._others), {}
        for path, version in versions.items():
            old_version, old_id = known.get(path, ("", ""))
            ids[path] = tree.known_content_id(path) or (old_id if version == old_version else "")
        stale = [
            path
            for path, each in ids.items()
            if not (each and versions[path]) or path in self._texts
        ]
        ids |= {path: content_id(data) for path, data in self._read(stale).items()}
        if stale and not self._texts:
            with suppress(UnicodeEncodeError):  # A file name in no encoding.
                now = {path: (versions[path], each) for path, each in ids.items()}
                store.put_many({f"{key} ids": msgspec.msgpack.encode(now)})
        return ids

    def _other_files(self) -> "dict[str, Kind]":
        layout = self._index.layout
        found: dict[str, Kind] = {}
        for path in self._tree.paths:
            if path.endswith(".java") or not is_resource(path) or layout.excludes(path):
                continue
            found[path] = "code" if path.endswith(_OTHER_CODE + _GRAMMARS) else "resource"
            entry = self._index.state.entries.get(path)
            if entry and entry.measured and entry.measured.kind == "test":
                found[path] = "test"
            elif entry and not entry.measured:
                del found[path]
        return found

    def _cases_in(self, path: str) -> "TestCases | None":
        cases = self._entries[path].cases
        if cases is None:
            return None
        return {name: frozenset(own.splitlines()) for name, own in cases.items()}

    def _encoded_shape(self, path: str) -> bytes | None:
        self._load([path])
        return self._encoded.get(path)

    def _load(self, paths: list[str]) -> None:
        paths = [path for path in paths if path not in self._encoded]
        self._encoded |= {p: encoded_shapes(self._texts[p]) for p in paths if p in self._texts}
        ids = {path: self._entries[path].content_id for path in paths if path not in self._texts}
        if ids:
            progress = self._progress if len(ids) > 1 else None
            self._encoded |= self._index.store.shapes(self._tree, ids, progress)

    def _read(self, paths: list[str]) -> dict[str, bytes]:
        on_disk = [path for path in paths if path not in self._texts]
        read = zip(on_disk, self._tree.read(on_disk), strict=True)
        found = {path: data for path, data in read if isinstance(data, bytes)}
        return found | {path: self._texts[path] for path in paths if path in self._texts}


def _link_apart(job: _Job, shapes: Mapping[str, bytes]) -> list[LinkedFile]:
    gc.disable()
    return _link(job, shapes.get, None)


def _link(
    job: _Job, shape_of: Callable[[str], bytes | None], progress: Progress | None
) -> list[LinkedFile]:
    from strew_server.program.reach.edges.linking import Linker
    from strew_server.program.reach.edges.other_files import link_other_file
    from strew_server.program.world import World

    def decoded(path: str) -> FileShape:
        encoded = shape_of(path)
        return _DECODER.decode(encoded) if encoded else FileShape()

    linked = []
    for done, path in enumerate(job.paths):
        if not done % _FILES_PER_WORLD:
            linker = Linker(World(job.declared, decoded, jdk_table()), {}, {})
            if done:
                gc.collect()
        if progress:
            progress(done, len(job.paths))
        if path in job.cases:
            linked.append(linker.link(path, job.cases[path]))
        else:
            kind, data = job.others.get(path, ("resource", b""))
            linked.append(link_other_file(path, kind, decode_text(data), linker.world))
    return linked


@cache
def jdk_table() -> JdkTable:
    return JdkTable(gzip.decompress(JDK_TABLE.read_bytes()).decode())
