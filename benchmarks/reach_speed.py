"""A check with reach against the first release's, which only counted, on Spring Framework."""

import subprocess
import sys
from itertools import count
from pathlib import Path

from benchmarks import corpora
from benchmarks.harness import Cost, Scorecard, measure, scratch, side_by_side

FIRST_RELEASE = "acad131"

_RUN = (
    "import sys; sys.path.insert(0, sys.argv.pop(1)); from strew_server.cli.main import run; run()"
)


def run(card: Scorecard) -> None:
    with scratch() as folder:
        project = corpora.private_checkout(corpora.spring(), folder / "spring")
        release = _first_release(folder / "release")
        caches = count()

        def check(code: Path, *arguments: object, is_cold: bool = False) -> Cost:
            cache = folder / f"cache-{next(caches) if is_cold else code.name}"
            command = (sys.executable, "-P", "-c", _RUN, code, "check", *arguments)
            return measure(*command, environment={"STREW_CACHE_DIR": str(cache)}, allowed=(0, 1))

        edited = next(project.rglob("AntPathMatcher.java"))
        original, numbers = edited.read_text().rstrip().removesuffix("}"), count()

        def after_an_edit(code: Path, *gate: str) -> Cost:
            body = "n += n / 2;\n" * 60
            edited.write_text(
                f"{original} int added{next(numbers)}(int n) {{\n{body} return n; }} }}"
            )
            subprocess.run(["git", "add", edited], cwd=project, check=True)
            return check(code, project, *(("--staged", "--fail-on", *gate) if gate else ()))

        tenth = corpora.every_tenth_file(project, folder / "tenth")
        old, new, small = side_by_side(
            lambda: check(release, project, is_cold=True),
            lambda: check(corpora.ROOT, project, is_cold=True),
            lambda: check(corpora.ROOT, tenth, is_cold=True),
        )
        _compare(card, "a cold check", old, new)
        card.at_most("MB in any process", new.peak_mb, 1024)
        card.at_most("ten times the code, in time", new.wall / small.wall, 12)
        for name, before, now in (
            ("a warm check", lambda: check(release, project), lambda: check(corpora.ROOT, project)),
            (
                "a check after a new method",
                lambda: after_an_edit(release),
                lambda: after_an_edit(corpora.ROOT),
            ),
            (
                "the hook",
                lambda: after_an_edit(release, "worse"),
                lambda: after_an_edit(corpora.ROOT, "untested"),
            ),
        ):
            before(), now()
            _compare(card, name, *side_by_side(before, now, rounds=5))


def _compare(card: Scorecard, name: str, old: Cost, new: Cost) -> None:
    card.note(f"{name}, first release", old)
    card.note(f"{name}, now", new)
    card.at_most(f"{name} over the first release's, in wall time", new.wall / old.wall, 2.5)


def _first_release(folder: Path) -> Path:
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=corpora.ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "strew_server"], check=True)
    return folder
