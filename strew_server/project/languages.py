"""The project by language: whose tests count, and what is not measured."""

from collections import defaultdict
from typing import NamedTuple

from strew_server.languages.catalogue import Language
from strew_server.metrics.counts import Counts, total
from strew_server.project.index import Index
from strew_server.project.measures import Kind


class NotMeasured(NamedTuple):
    language: Language
    kind: Kind
    """Tests are here if they are in Scala or Clojure, or if their subject is not Java."""
    files: int
    lines: int


def tests_by_language(index: Index) -> dict[Language, Counts]:
    """The language with the most test cases first. These sum to the project's tests."""
    groups: dict[Language, list[Counts]] = defaultdict(list)
    for file in index.files():
        if file.kind == "test":
            groups[file.language].append(file.counts)
    totals = {language: total(parts) for language, parts in groups.items()}
    return dict(sorted(totals.items(), key=lambda item: (-item[1].test_cases, item[0])))


def not_measured(index: Index) -> list[NotMeasured]:
    """Source before tests, and the largest first."""
    groups: dict[tuple[Language, Kind], list[int]] = defaultdict(list)
    for file in index.other_files():
        if not file.is_counted:
            groups[file.language, file.kind].append(file.code_lines)
    found = (NotMeasured(*key, len(lines), sum(lines)) for key, lines in groups.items())
    return sorted(found, key=lambda each: (each.kind, -each.lines, each.language))
