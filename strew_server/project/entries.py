"""What the index keeps about each file, and the production classes as those entries show them."""

import re
import zlib
from collections.abc import Iterator, Mapping

import msgspec
from msgspec import Struct

from strew_server.java.facts import FileFacts
from strew_server.languages.catalogue import language_of
from strew_server.program.symbols import SymbolTable, declared_names, qualify, simple_name
from strew_server.project.layout import Origin, Place
from strew_server.project.links import Target
from strew_server.project.measures import MeasuredFile

_BENCHMARK_PACKAGES = ("org.openjdk.jmh.", "io.gatling.", "com.google.caliper.")
_FEATURE_FOLDER = re.compile(r"(?:^|/)(?:resources|java)/(?:features/)?(?!features/)(.+)/")
# No Java name has a space. Filed under such a name, a class's coming and going reaches the tests
# that mention its interface, as that of the interface itself does.
_IMPLEMENTS = "implements ."
_NAMED = "named ."


class Entry(Struct, array_like=True, gc=False):
    """All that the index keeps about a file. With these, an unchanged file's facts are not read."""

    version: str
    content_id: str
    package: str
    origin: Origin
    place: Place
    module: str
    declares: tuple[str, ...]
    also_filed_as: tuple[str, ...]
    """Its top-level classes by simple name, and the interfaces that its classes implement."""
    code_lines: int
    outline: int
    """A checksum of all that another file's test cases can depend on."""
    consulted: str = ""
    """The names that its test cases depend on, joined by spaces."""
    mentioned: str = ""
    """The names of the types that it uses or is named after, joined by spaces."""
    measured: MeasuredFile | None = None
    cases: dict[str, str] | None = None
    """For each test class of a test file, by dotted name: its own enabled cases, a line each."""
    is_counted: bool = True
    """False for source in another language, its tests, and tests that strew cannot read."""

    @property
    def generated(self) -> bool:
        return self.origin == "generated"


class ProductionClasses:
    """The `Sources` of `links.py`."""

    def __init__(self, entries: Mapping[str, Entry], table: SymbolTable) -> None:
        self._entries = entries
        self._table = table

    def target(self, path: str, qualified_name: str) -> Target | None:
        if not self._is_measured(path):
            return None
        name = qualified_name[len(self._entries[path].package) :].lstrip(".")
        return path, name.partition(".")[0]

    def is_unmeasured(self, path: str) -> bool:
        return self._entries[path].place == "source" and language_of(path) != "Java"

    def copies(self, target: Target) -> Iterator[Target]:
        entry = self._entries[target[0]]
        for path in sorted(self._table.paths(qualify(entry.package, target[1]))):
            if path != target[0] and self._is_measured(path) and _share_src(path, target[0]):
                yield path, target[1]

    def only_class(self, name: str) -> Target | None:
        paths = list(filter(self._is_measured, self._table.paths(_NAMED + name)))
        return (paths[0], name) if len(paths) == 1 else None

    def implementers(self, name: str) -> list[str]:
        return sorted(filter(self._is_measured, self._table.paths(_IMPLEMENTS + name)))

    def _is_measured(self, path: str) -> bool:
        return self._entries[path].place == "source" and language_of(path) == "Java"


def with_package(path: str, facts: FileFacts) -> FileFacts:
    """A feature declares no package, and by Cucumber's custom lies in the folder of one."""
    folder = _FEATURE_FOLDER.search(path) if path.endswith(".feature") else None
    return msgspec.structs.replace(facts, package=folder[1].replace("/", ".")) if folder else facts


def new_entry(path: str, version: str, content_id: str, facts: FileFacts) -> Entry:
    """Its place and module are still to be found."""
    declares = () if language_of(path) == "Gherkin" else declared_names(facts)
    if language_of(path) == "Kotlin":  # A file of functions is tested under its own name.
        stem = qualify(facts.package, path.rpartition("/")[2].removesuffix(".kt"))
        declares += () if stem in declares else (stem,)
    top_level = sorted({each.name for each in facts.classes if each.outer is None})
    classes = (each for each in facts.classes if each.kind != "interface")
    interfaces = {simple_name(name) for each in classes for name in each.interfaces}
    return Entry(
        version=version,
        content_id=content_id,
        package=facts.package,
        origin=_origin(facts),
        place="source",
        module="",
        declares=declares,
        also_filed_as=(
            *(_NAMED + name for name in top_level),
            *(_IMPLEMENTS + name for name in sorted(interfaces)),
        ),
        code_lines=facts.code_lines,
        outline=_outline(facts),
    )


def visible_names(entry: Entry | None) -> tuple[str, ...]:
    if entry is None or entry.place == "left out":
        return ()
    return entry.declares + entry.also_filed_as if entry.place == "source" else entry.declares


def _share_src(one: str, other: str) -> bool:
    """Whether two files lie below one folder whose name starts with `src`."""
    above, src, _ = f"/{one}".partition("/src")
    return bool(src) and f"/{other}".startswith(above + src)


def _origin(facts: FileFacts) -> Origin:
    if facts.generated:
        return "generated"
    is_user = not f"{facts.package}.".startswith(_BENCHMARK_PACKAGES)
    uses_harness = any(name.startswith(_BENCHMARK_PACKAGES) for name in facts.imports)
    return "benchmark" if is_user and uses_harness else ""


def _outline(facts: FileFacts) -> int:
    """Unchanged by an edit inside a method, unless that changes the size of an heir's tests."""
    shapes = [
        (
            each.name,
            each.traits,
            each.superclass,
            each.interfaces,
            each.annotations,
            sorted({(member.traits, member.annotations) for member in each.members}),
            [(member.code_lines, member.assertions) for member in each.members],
        )
        for each in facts.classes
    ]
    # An heir is not credited with the tests of a supertype that names its subject.
    named = facts.uses if any(each.members for each in facts.classes) else ()
    return zlib.crc32(msgspec.msgpack.encode((facts.package, facts.imports, shapes, named)))
