"""Calibrating on 20 consecutive releases, against a cold check of each."""

import subprocess
from pathlib import Path

from benchmarks import corpora
from benchmarks.harness import Scorecard, scratch, strew

_RELEASES = {
    "spring-projects/spring-framework": [f"v6.1.{patch}" for patch in range(20)],
    "airlift/airlift": [str(release) for release in range(300, 320)],
}


def run(card: Scorecard) -> None:
    for repository, tags in _RELEASES.items():
        with scratch() as folder:
            _compare(card, corpora.clone(repository), tags, folder)


def _compare(card: Scorecard, clone: Path, tags: list[str], folder: Path) -> None:
    manifest = folder / "releases.toml"
    manifest.write_text(
        "".join(f"[[project]]\nrepository = '{clone}'\nrevision = '{tag}'\n" for tag in tags)
    )
    checkout = corpora.private_checkout(clone, folder / "checkout")
    checks = []
    for tag in tags:
        subprocess.run(["git", "-C", checkout, "checkout", "-q", tag], check=True)
        checks.append(strew("check", checkout))
        if len(checks) == len(tags) // 2:  # In the middle, so that a busy machine slows both alike.
            together = strew("calibrate", manifest, "-o", folder / "baseline.json")
    wall, cpu = sum(each.wall for each in checks), sum(each.cpu for each in checks)
    name = f"{clone.name} {tags[0]} to {tags[-1]}"
    card.note(f"{name}, calibrated", together)
    card.note(f"{name}, checked cold", f"{wall:.2f} s wall, {cpu:.2f} s CPU")
    card.at_most("calibration over the cold checks, in CPU", together.cpu / cpu, 0.5)
    card.at_most("calibration over the cold checks, in wall time", together.wall / wall, 0.5)
