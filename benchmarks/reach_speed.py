"""A check with reach against counts alone, today's and the first release's, on Spring Framework."""

import subprocess
import sys
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from benchmarks import corpora
from benchmarks.harness import Cost, Scorecard, measure, scratch, side_by_side

_METHOD = "int NEW(int n) {\n" + "n += n / 2;\n" * 60 + "return n; }"
_RUN = (
    "import sys; sys.path.insert(0, sys.argv.pop(1)); from strew_server.cli.main import run; run()"
)


class _Side(NamedTuple):
    name: str
    code: Path
    flags: tuple[str, ...]
    gate: str


def run(card: Scorecard) -> None:
    with scratch() as folder:
        project = corpora.private_checkout(corpora.spring(), folder / "spring")
        with_reach = _Side("reach", corpora.ROOT, (), "untested")
        sides = (
            _Side("release", corpora.first_release(folder / "release"), (), "worse"),
            _Side("counts", corpora.ROOT, ("--no-reach",), "worse"),
            with_reach,
        )
        caches = count()

        def check(side: _Side, *arguments: object, is_cold: bool = False) -> Cost:
            cache = folder / f"cache-{next(caches) if is_cold else side.name}"
            command = (sys.executable, "-P", "-c", _RUN, side.code, "check", *side.flags)
            environment = {"STREW_CACHE_DIR": str(cache)}
            return measure(*command, *arguments, environment=environment, allowed=(0, 1))

        edited = next(project.rglob("AntPathMatcher.java"))
        original, numbers = edited.read_text().rstrip().removesuffix("}"), count()

        def after(edit: str, is_hook: bool, side: _Side) -> Cost:
            """`edit` goes at the end of a class that most tests reach."""
            edited.write_text(original + edit.replace("NEW", f"new{next(numbers)}"))
            subprocess.run(["git", "add", edited], cwd=project, check=True)
            return check(side, project, *(("--staged", "--fail-on", side.gate) if is_hook else ()))

        tenth = corpora.every_tenth_file(project, folder / "tenth")
        old, counts, new, small = side_by_side(
            *(partial(check, side, project, is_cold=True) for side in sides),
            lambda: check(with_reach, tenth, is_cold=True),
        )
        _compare(card, "a cold check", old, counts, new)
        card.at_most("MB in any process", new.peak_mb, 1024)
        card.at_most("ten times the code, in time", new.wall / small.wall, 12)
        runs = {
            "a warm check": lambda side: check(side, project),
            "a check after a comment": partial(after, "} // NEW", False),
            "the hook on an untested class": partial(after, f"}} class Idle {{ {_METHOD} }}", True),
            "the hook on code that tests reach": partial(
                after, f"{{ NEW(1); }} {_METHOD} }}", True
            ),
        }
        for name, run_with in runs.items():
            each_side = [partial(run_with, side) for side in sides]
            side_by_side(*each_side, rounds=1)
            _compare(card, name, *side_by_side(*each_side, rounds=5))


def _compare(card: Scorecard, name: str, old: Cost, counts: Cost, new: Cost) -> None:
    for side, cost in (("first release", old), ("counts alone", counts), ("with reach", new)):
        card.note(f"{name}, {side}", cost)
    card.at_most(f"{name} over counts alone, in wall time", new.wall / counts.wall, 1.5)
    card.at_most(f"{name} over the first release's, in wall time", new.wall / old.wall, 2.5)
