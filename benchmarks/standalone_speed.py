"""The build that needs no Python, against the package. Run `make test-standalone` first."""

import os
import shutil
from pathlib import Path
from unittest import mock

from benchmarks import corpora
from benchmarks.harness import TOOLS, Cost, Scorecard, measure, scratch, side_by_side
from tests.editors.vscode import vscode

_DIST = corpora.ROOT / "dist"
_OPENED = "src/main/java/org/springframework/samples/petclinic/owner/PetValidator.java"


def run(card: Scorecard) -> None:
    if not (_DIST / "strew").is_dir():
        raise SystemExit("This benchmark needs the standalone build. Run: make test-standalone")
    petclinic = corpora.clone("spring-projects/spring-petclinic")
    with scratch() as folder:

        def check(program: Path, cache: str) -> Cost:
            environment = {"STREW_CACHE_DIR": str(folder / cache)}
            return measure(program, "check", petclinic, environment=environment)

        alone, package = side_by_side(
            lambda: check(_DIST / "strew/strew", "alone"),
            lambda: check(TOOLS / "strew", "package"),
            rounds=21,
        )
        card.note("a warm check of spring-petclinic, standalone", alone)
        card.at_most("its CPU time over the package's", alone.cpu / package.cpu, 1.3)
        card.at_most("its wall time over the package's", alone.wall / package.wall, 1.3)
        card.at_most("seconds to the first lens in VS Code", _first_lens(petclinic, folder), 10)


def _first_lens(project: Path, home: Path) -> float:
    """From opening the window, with an empty cache and only git on the PATH."""
    (home / "bin").mkdir()
    (home / "bin/git").symlink_to(shutil.which("git") or "git")
    [vsix] = _DIST.glob("strew-*.vsix")
    with (
        mock.patch.dict(os.environ, HOME=str(home), STREW_CACHE_DIR=str(home / "empty")),
        vscode(project, f"{_OPENED}:20", vsix=vsix, path=str(home / "bin")) as page,
    ):
        page.locator(".codelens-decoration", has_text="tests reach").first.wait_for()
        return float(page.evaluate("performance.now()")) / 1000
