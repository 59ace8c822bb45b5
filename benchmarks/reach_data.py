"""The projects whose true coverage is known, from `../shared/data/coverage`."""

import csv
import gzip
import os
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from benchmarks import corpora

DATA = corpora.SHARED / "data" / "coverage"


@dataclass(frozen=True)
class TrueMethod:
    name: str
    line: int
    """A line of its body, from 1."""
    ran: bool


@dataclass(frozen=True)
class TrueClass:
    covered: int
    missed: int
    branches: int


@dataclass(frozen=True)
class Subject:
    name: str
    folder: Path
    is_set_aside: bool
    methods: dict[str, list[TrueMethod]]
    """By path, or in an application by package folder and file name."""
    classes: dict[tuple[str, str], TrueClass]
    """By the same path, and the top-level class's simple name."""


def libraries() -> Iterator[Subject]:
    home = corpora.CORPUS / "oracle"
    if not home.exists():
        command = [
            corpora.SHARED / "tools/oracle/coverage-oracle",
            "--sources",
            DATA / "projects.csv",
        ]
        home.mkdir(parents=True)
        subprocess.run(command, env={**os.environ, "ORACLE_HOME": str(home)}, check=True)
    for name, is_set_aside in split(row["project"] for row in _rows("projects.csv")):
        methods = defaultdict(list)
        for row in _rows("methods.csv.gz"):
            if row["project"] == name and row["kind"] == "method":
                ran = row["instructions_covered"] != "0"
                methods[row["path"]].append(TrueMethod(row["method"], int(row["first_line"]), ran))
        classes = {
            (row["path"], row["class"].rpartition(".")[2]): TrueClass(
                int(row["lines_covered"]),
                int(row["lines_missed"]),
                int(row["branches_covered"]) + int(row["branches_missed"]),
            )
            for row in _rows("classes.csv.gz")
            if row["project"] == name
        }
        yield Subject(name, home / "src" / name, is_set_aside, methods, classes)


def applications() -> Iterator[Subject]:
    """Each must be cloned, at the commit that `applications.csv` gives."""
    folders = {row["repository"]: row["folder"] for row in _rows("applications.csv")}
    for name, is_set_aside in split(folders):
        folder = corpora.clone(name) / folders[name]
        methods, classes = defaultdict(list), {}
        for package in ElementTree.parse(folder / "target/site/jacoco/jacoco.xml").iter("package"):
            for each in package.iter("method"):
                each.attrib["ran"] = str(_counter(each, "INSTRUCTION")[0])
            for owner in package.iter("class"):
                path = f"{package.get('name')}/{owner.get('sourcefilename')}".lstrip("/")
                methods[path] += [
                    TrueMethod(each.get("name"), int(each.get("line", 0)), each.get("ran") != "0")
                    for each in owner.iter("method")
                ]
            for file in package.iter("sourcefile"):
                path = f"{package.get('name')}/{file.get('name')}".lstrip("/")
                true = TrueClass(*_counter(file, "LINE"), sum(_counter(file, "BRANCH")))
                classes[path, file.get("name").removesuffix(".java")] = true
        yield Subject(name, folder, is_set_aside, methods, classes)


def seeded_faults(library: str) -> tuple[int, int]:
    """How many were seeded, and how many caught."""
    row = next(each for each in _rows("projects.csv") if each["project"] == library)
    return int(row["faults_seeded"] or 0), int(row["faults_caught"] or 0)


def split(names: Iterable[str]) -> list[tuple[str, bool]]:
    """Every third by name is set aside: no rule or weight was chosen on it."""
    return [(name, place % 3 == 2) for place, name in enumerate(sorted(names, key=str.lower))]


def _counter(element: Element, kind: str) -> tuple[int, int]:
    found = element.find(f"counter[@type='{kind}']")
    return (0, 0) if found is None else (int(found.get("covered")), int(found.get("missed")))


@cache
def _rows(name: str) -> list[dict[str, str]]:
    with (gzip.open if name.endswith(".gz") else open)(DATA / name, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))
