"""Projects whose own Maven tests were run under JaCoCo: those in `../shared`, and our own."""

import csv
import gzip
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from defusedxml import ElementTree

from benchmarks import corpora
from benchmarks.reach_data import TrueMethod, split

SHARED = corpora.SHARED / "data" / "maven"
OURS = Path(__file__).with_name("data")


@dataclass(frozen=True)
class Module:
    repository: str
    kind: str
    folder: Path
    """Of a checkout at the measured commit, without the tests that did not run."""
    source_root: str
    is_set_aside: bool
    tables: Path
    coverage: float
    mutants: tuple[int, int]
    """How many of PIT's were sampled, and how many caught."""

    @property
    def report(self) -> Path:
        return self.tables / "jacoco" / f"{self.repository.replace('/', '+')}.xml.gz"

    @cached_property
    def methods(self) -> dict[str, list[TrueMethod]]:
        """By path."""
        found = defaultdict(list)
        report = ElementTree.fromstring(gzip.decompress(self.report.read_bytes()))
        for package in report.iter("package"):
            for owner in package.iter("class"):
                parts = (self.source_root, package.get("name"), owner.get("sourcefilename"))
                for each in owner.iter("method"):
                    name = each.get("name")
                    if name == "<init>":
                        name = owner.get("name").rpartition("/")[2].rpartition("$")[2]
                    ran = each.find("counter[@type='INSTRUCTION']").get("covered") != "0"
                    true = TrueMethod(name, int(each.get("line", 0)), ran)
                    found["/".join(filter(None, parts))].append(true)
        return found

    @cached_property
    def runners(self) -> dict[tuple[str, str, int], set[str]]:
        """The test classes that ran a method, by its path, name and first line."""
        found = defaultdict(set)
        for row in _rows(self.tables / "links.csv.gz"):
            if row["repository"] == self.repository:
                found[row["path"], row["method"], int(row["first_line"])].add(row["test_class"])
        return found


@dataclass(frozen=True)
class Commit:
    id: str
    covered: int
    missed: int
    """Of its new executable lines."""
    left_out: list[str]
    """The test files that did not run."""


def modules(tables: Path, kind: str) -> Iterator[Module]:
    """Every third of `../shared`'s is set aside, and all of our own."""
    rows = {e["repository"]: e for e in _rows(tables / "projects.csv") if e["kind"] == kind}
    for name, is_set_aside in split(rows):
        row = rows[name]
        covered, missed = int(row["lines_covered"]), int(row["lines_missed"])
        left_out = [
            Path(row["folder"], each["path"])
            for each in _rows(tables / "left-out.csv.gz")
            if (each["repository"], each["commit"]) == (name, row["commit"])
        ]
        yield Module(
            name,
            kind,
            corpora.checkout(name, row["commit"], left_out) / row["folder"],
            row["source_root"],
            is_set_aside or tables == OURS,
            tables,
            covered / (covered + missed),
            (int(row["mutants"] or 0), int(row["mutants_caught"] or 0)),
        )


def commits_of(repository: str) -> list[Commit]:
    return [
        Commit(
            row["commit"],
            int(row["new_lines_covered"]),
            int(row["new_lines_missed"]),
            [
                each["path"]
                for each in _rows(tables / "left-out.csv.gz")
                if (each["repository"], each["commit"]) == (repository, row["commit"])
            ],
        )
        for tables in (SHARED, OURS)
        for row in _rows(tables / "commits.csv")
        if row["repository"] == repository
    ]


@cache
def _rows(path: Path) -> list[dict[str, str]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))
