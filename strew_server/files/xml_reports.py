"""Finds the reports of build tools in files, folders and patterns."""

import glob
import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from strew_server.errors import InputError
from strew_server.files.text import decode_text, read_bytes
from strew_server.files.xml_text import decode_xml, parse_xml

_SOURCES = frozenset({"src", "classes", "test-classes", "resources"})
"""A report below one of these is a test's fixture, unless Bazel wrote it."""


@dataclass(frozen=True)
class ReportKind:
    name: str
    suffixes: tuple[str, ...]
    is_report: Callable[[Path, str], bool]
    """Judges a file in a searched folder by its path and its first lines."""


def find_reports(places: Iterable[Path], kind: ReportKind) -> list[Path]:
    """Each report once. In a folder or a pattern, other files are passed over."""
    found: dict[Path, Path] = {}
    for place in places:
        for path in [place] if is_one_file(place) else _search(place, kind):
            found.setdefault(path.resolve(), path)
    return list(found.values())


def is_one_file(place: Path) -> bool:
    return not place.is_dir() and (place.exists() or not re.search(r"[*?\[]", str(place)))


def parse_report(
    path: Path, roots: tuple[str, ...], kept: frozenset[str], kind: str, with_text: bool = False
) -> Element:
    text = decode_xml(read_bytes(path))
    root = parse_xml(text, path, kept, "Give the XML report of a finished run.", with_text)
    if root.tag not in roots:
        raise InputError(f"{path} is not {kind}: it starts with <{root.tag}>. Give such a report.")
    return root


def _search(place: Path, kind: ReportKind) -> list[Path]:
    # Path.glob takes no absolute pattern.
    matches = [place] if place.is_dir() else glob.glob(str(place), recursive=True)  # noqa: PTH207
    files: list[Path] = []
    for match in map(Path, matches):
        files += [match] if match.is_file() else _files_below(match, kind.suffixes)
    reports = [path for path in sorted(files) if _may_be(kind, path)]
    if not reports:
        raise InputError(f"Found no file that is {kind.name} in {place}. Run the tests first.")
    return reports


def _files_below(folder: Path, suffixes: tuple[str, ...]) -> Iterator[Path]:
    is_bazel = any(part.endswith("testlogs") for part in (*folder.parts, *folder.resolve().parts))
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        reports = [name for name in names if name.lower().endswith(suffixes)]
        # TestNG reports each run twice in folders of its own, and Surefire once more above them.
        copies = set(folders) - {"junitreports"} if "testng-results.xml" in reports else set()
        if any(name.startswith("TEST-") for name in reports):
            copies.add("junitreports")
        if "bazel-testlogs" in folders and not is_bazel:  # A link, which the walk does not follow.
            copies.add("bazel-testlogs")
            yield from _files_below(here / "bazel-testlogs", suffixes)
        folders[:] = [
            name for name in folders if name[0] != "." and name not in {"node_modules", *copies}
        ]
        if reports and (
            is_bazel or _SOURCES.isdisjoint(here.relative_to(folder).parts) or _is_bazels(here)
        ):
            yield from (path for name in reports if (path := here / name).is_file())


def _is_bazels(folder: Path) -> bool:
    """Its logs mirror the source tree, wherever they are copied to."""
    target = folder.parent if folder.name.endswith("_attempts") else folder
    return all((target / name).is_file() for name in ("test.xml", "test.log"))


def _may_be(kind: ReportKind, path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return kind.is_report(path, decode_text(file.read(16_384)))
    except OSError:
        return True  # Reading it again gives the message.
