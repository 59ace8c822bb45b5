"""Calibrating on 20 consecutive releases, against a cold check of each."""

import subprocess
from pathlib import Path

from benchmarks import corpora
from benchmarks.harness import Scorecard, scratch, strew

_RELEASES = 20
# The first release of each run. airlift's are days apart, and jsoup's months.
_FIRST_TAGS = {"airlift/airlift": "300", "jhy/jsoup": "jsoup-1.12.1"}


def run(card: Scorecard) -> None:
    for repository, first in _FIRST_TAGS.items():
        clone = corpora.clone(repository)
        listing = ["git", "-C", clone, "tag", "--sort=version:refname"]
        tags = subprocess.check_output(listing, text=True).split()
        with scratch() as folder:
            _compare(card, clone, tags[tags.index(first) :][:_RELEASES], folder)


def _compare(card: Scorecard, clone: Path, tags: list[str], folder: Path) -> None:
    manifest = folder / "releases.toml"
    manifest.write_text(
        "".join(f"[[project]]\nrepository = '{clone}'\nrevision = '{tag}'\n" for tag in tags)
    )
    checkout = corpora.private_checkout(clone, folder / "checkout")
    checks = []
    for tag in tags:
        subprocess.run(["git", "-C", checkout, "checkout", "-q", tag], check=True)
        checks.append(strew("check", checkout, "--no-reach"))
        if len(checks) == len(tags) // 2:  # In the middle, so that a busy machine slows both alike.
            together = strew("calibrate", manifest, "-o", folder / "baseline.json")
    wall, cpu = sum(each.wall for each in checks), sum(each.cpu for each in checks)
    name = f"{clone.name} {tags[0]} to {tags[-1]}"
    card.note(f"{name}, calibrated", together)
    card.note(f"{name}, checked cold", f"{wall:.2f} s wall, {cpu:.2f} s CPU")
    card.at_most("calibration over the cold checks, in CPU", together.cpu / cpu, 0.5)
    card.at_most("calibration over the cold checks, in wall time", together.wall / wall, 0.5)
