"""Finds and parses the XML reports of build tools, without their text, DTDs or entities."""

import glob
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from strew_server.errors import InputError
from strew_server.files.text import decode_text, read_bytes

MAX_DEPTH = 200

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_FIRST_TAG = re.compile(r"<!--.*?-->|<(?:\w+:)?(\w[\w.-]*)", re.DOTALL)
# Tests print these, and some tools copy them into the report although XML forbids them.
_CONTROLS = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:[12]?\d|3[01]|x0*1?[\da-fA-F]);"
    r"|&#(?:5[5-7]\d{3}|x[dD][89a-fA-F]\w\w);"  # Halves of an emoji, as older Java writes them.
)
_NEVER_REPORTS = frozenset({"node_modules", "src", "classes", "test-classes", "resources"})


def read_reports(
    places: Iterable[Path], roots: tuple[str, ...], kept: frozenset[str], kind: str
) -> Iterator[tuple[Path, Element]]:
    """Each report once, with only the `kept` elements below its root.

    A place is a file, a folder or a pattern. In the last two, other XML files are passed over.
    """
    seen = set()
    for place in places:
        files = [place] if _is_file(place) else _search(place, roots, kind)
        for path in files:
            if path.resolve() not in seen:
                seen.add(path.resolve())
                root = _parse(path, kept)
                if root.tag not in roots:
                    raise InputError(
                        f"{path} is not {kind}: it starts with <{root.tag}>. Give such a report."
                    )
                yield path, root


def _is_file(place: Path) -> bool:
    return not place.is_dir() and (place.exists() or not re.search(r"[*?\[]", str(place)))


def _search(place: Path, roots: tuple[str, ...], kind: str) -> list[Path]:
    # Path.glob takes no absolute pattern.
    matches = [place] if place.is_dir() else glob.glob(str(place), recursive=True)  # noqa: PTH207
    files: list[Path] = []
    for match in map(Path, matches):
        files += [match] if match.is_file() else _xml_files(match)
    reports = [path for path in sorted(files) if _may_start_with(path, roots)]
    if not reports:
        raise InputError(f"Found no file that is {kind} in {place}. Run the tests first.")
    return reports


def _xml_files(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        reports = [name for name in names if name.lower().endswith(".xml")]
        # TestNG reports each run twice in folders of its own, and Surefire once more above them.
        copies = set(folders) - {"junitreports"} if "testng-results.xml" in reports else set()
        if any(name.startswith("TEST-") for name in reports):
            copies.add("junitreports")
        folders[:] = [
            name for name in folders if name[0] != "." and name not in _NEVER_REPORTS | copies
        ]
        yield from (path for name in reports if (path := Path(parent, name)).is_file())


def _may_start_with(path: Path, roots: tuple[str, ...]) -> bool:
    try:
        with path.open("rb") as file:
            start = decode_text(file.read(16_384))
    except OSError:
        return True  # Reading it again gives the message.
    first = next((match[1] for match in _FIRST_TAG.finditer(start) if match[1]), None)
    if first is None:  # A test run that crashed leaves an empty report, which must not be missed.
        return path.match("TEST-*.xml") and "testsuite" in roots
    return first in roots


def _parse(path: Path, kept: frozenset[str]) -> Element:
    parser = DefusedXMLParser(target=_Skeleton(kept, path))
    try:
        parser.feed(_CONTROLS.sub("", _decode(read_bytes(path))).lstrip())
        root: Element = parser.close()
    except ParseError as error:
        raise InputError(
            f"{path} is not valid XML ({error}). Give the XML report of a finished run."
        ) from None
    except DefusedXmlException:
        raise InputError(f"{path} declares XML entities, as no report does. Remove them.") from None
    return root


def _decode(data: bytes) -> str:
    if declared := _DECLARED_ENCODING.match(data):
        with suppress(LookupError, UnicodeError):
            if (text := data.decode(declared[1].decode())).lstrip().startswith("<?xml"):
                return text
    return decode_text(data)


class _Skeleton:
    """Most of a report is output and lines, which would take many times its size as a tree."""

    def __init__(self, kept: frozenset[str], path: Path) -> None:
        self._builder = TreeBuilder()
        self._kept = kept
        self._path = path
        self._open: list[str | None] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= MAX_DEPTH:
            raise InputError(f"{self._path} nests over {MAX_DEPTH} deep. Give a real report.")
        name = tag.rpartition("}")[2]
        keep = not self._open or (self._open[-1] is not None and name in self._kept)
        self._open.append(name if keep else None)
        if keep:
            self._builder.start(name, attributes)

    def end(self, tag: str) -> None:
        if name := self._open.pop():
            self._builder.end(name)

    def close(self) -> Element:
        return self._builder.close()
