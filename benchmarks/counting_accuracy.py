"""Code lines, classes and conditionals against the JDK's own parser."""

import csv
import subprocess
from pathlib import Path

from benchmarks import corpora
from benchmarks.harness import Scorecard
from strew_server.java.analysis import analyse


def run(card: Scorecard) -> None:
    results = [share_equal_to_javac(corpora.debian_project(p)) for p in corpora.DEBIAN_PACKAGES]
    equal, files = map(sum, zip(*results, strict=True))
    card.at_least(f"share of files equal to the JDK's ({equal} of {files})", equal / files, 0.999)


def share_equal_to_javac(project: Path) -> tuple[int, int]:
    """How many files agree in all three counts, and how many there are."""
    table = subprocess.check_output([corpora.SHARED / "tools" / "count-oracle", project], text=True)
    rows = list(csv.DictReader(table.splitlines(), delimiter="\t"))
    equal = 0
    for row in rows:
        facts = analyse((project / row["path"]).read_bytes())
        expected = [int(row[name]) for name in ("code_lines", "types", "conditionals")]
        equal += [facts.code_lines, len(facts.classes), facts.conditionals] == expected
    return equal, len(rows)
