"""A check with reach against the first release's, which only counted, on Spring Framework."""

import subprocess
import sys
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks import corpora
from benchmarks.harness import Cost, Scorecard, measure, scratch, side_by_side

FIRST_RELEASE = "acad131"

_METHOD = "int NEW(int n) {\n" + "n += n / 2;\n" * 60 + "return n; }"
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

        def after(edit: str, is_hook: bool, code: Path) -> Cost:
            """`edit` goes at the end of a class that most tests reach."""
            edited.write_text(original + edit.replace("NEW", f"new{next(numbers)}"))
            subprocess.run(["git", "add", edited], cwd=project, check=True)
            gate = ("--staged", "--fail-on", "worse" if code == release else "untested")
            return check(code, project, *(gate if is_hook else ()))

        tenth = corpora.every_tenth_file(project, folder / "tenth")
        old, new, small = side_by_side(
            lambda: check(release, project, is_cold=True),
            lambda: check(corpora.ROOT, project, is_cold=True),
            lambda: check(corpora.ROOT, tenth, is_cold=True),
        )
        _compare(card, "a cold check", old, new)
        card.at_most("MB in any process", new.peak_mb, 1024)
        card.at_most("ten times the code, in time", new.wall / small.wall, 12)
        runs = {
            "a warm check": lambda code: check(code, project),
            "a check after a comment": partial(after, "} // NEW", False),
            "the hook on an untested class": partial(after, f"}} class Idle {{ {_METHOD} }}", True),
            "the hook on code that tests reach": partial(
                after, f"{{ NEW(1); }} {_METHOD} }}", True
            ),
        }
        for name, run_with in runs.items():
            both = [partial(run_with, code) for code in (release, corpora.ROOT)]
            side_by_side(*both, rounds=1)
            _compare(card, name, *side_by_side(*both, rounds=5))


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
