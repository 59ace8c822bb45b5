"""Which tool wrote each report in a place that may hold any."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Literal

from strew_server.errors import InputError
from strew_server.files.text import decode_text
from strew_server.files.xml_reports import ReportKind, find_reports
from strew_server.files.xml_text import first_tag

Tool = Literal["jacoco", "junit", "pit"]
_TOOLS: dict[str | None, Tool] = {
    "report": "jacoco",
    "testsuite": "junit",
    "testsuites": "junit",
    "mutations": "pit",
}
_ANY = ReportKind("a report", (".xml",), lambda _, start: first_tag(start) in _TOOLS)


def reports_in(place: Path) -> Iterator[tuple[Tool, Path]]:
    """`place` is a file, a folder or a pattern. What cannot be read is no report."""
    with suppress(InputError):
        for path in filter(Path.is_file, find_reports([place], _ANY)):
            with suppress(OSError), path.open("rb") as file:
                if tool := _TOOLS.get(first_tag(decode_text(file.read(16_384)))):
                    yield tool, path
