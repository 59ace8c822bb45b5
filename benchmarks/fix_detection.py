"""Telling fixes by their messages, against commits that people labelled.

The sets are read from a clone of evidencebp/commit-classification (Amit and Feitelson).
"""

import csv
import io
import re

from benchmarks import corpora
from benchmarks.harness import Scorecard
from strew_server.store.fix_words import is_fix
from strew_server.store.git import run_git

_COMMIT = "e7b8f552712c68f0a1d835f9191c60d19528c655"
# The rules were written on other files of that repository, and never on these.
_SETS = {
    "Levin and Yehudai": (
        "train/stas_labeling2",
        "original_label",
        {"c": True, "a": False, "p": False},
    ),
    "Amit and Feitelson": (
        "random_batch_18_nov_2020",
        "Is_Corrective",
        {"TRUE": True, "FALSE": False},
    ),
}


def run(card: Scorecard) -> None:
    for name in _SETS:
        commits = labelled_commits(name)
        said = [label for message, label in commits if is_fix(message)]
        fixes = sum(label for _, label in commits)
        card.note(f"{name}, commits", f"{len(commits):,}, of which {fixes} are fixes")
        card.note(f"{name}, precision", f"{sum(said) / len(said):.3f}")
        card.note(f"{name}, recall", f"{sum(said) / fixes:.3f}")


def labelled_commits(name: str) -> list[tuple[str, bool]]:
    """Without merges, which strew does not judge by themselves."""
    file, column, labels = _SETS[name]
    clone = corpora.clone("evidencebp/commit-classification")
    text = run_git(clone, "cat-file", "blob", f"{_COMMIT}:data/{file}.csv").decode(errors="replace")
    csv.field_size_limit(len(text))
    rows = (row for row in csv.DictReader(io.StringIO(text, newline="")) if row[column] in labels)
    commits = ((_as_written(row["message"]), labels[row[column]]) for row in rows)
    return [(message, label) for message, label in commits if not message.startswith("Merge")]


def _as_written(message: str) -> str:
    """The first set holds mailed patches, with a hyphen for each line break."""
    if patch := re.match(r"\[PATCH[ \d/]*\] ", message):
        return message[patch.end() :].replace("--", "\n\n").replace("- ", " ")
    return message
