"""The hook and the trend against one cold check, on a million lines."""

import subprocess
from itertools import count

from benchmarks import corpora
from benchmarks.harness import Cost, Scorecard, scratch, side_by_side, strew

_HOOK = ("--staged", "--against", "HEAD", "--fail-on")


def run(card: Scorecard) -> None:
    with scratch() as folder:
        project = corpora.private_checkout(corpora.spring(), folder / "spring")
        edited = next(project.rglob("StringUtils.java"))
        numbers = count()
        original = edited.read_text()

        def hook(gate: str, lines: int) -> Cost:
            method = "int sum(int n) {\n" + "n += n / 2;\n" * lines + "return n; }"
            edited.write_text(f"{original}class Added{next(numbers)} {{ {method} }}\n")
            subprocess.run(["git", "add", edited], cwd=project, check=True)
            return strew("check", project, *_HOOK, gate, cache=folder / "cache", allowed=(0, 1))

        hook("untested", 60)
        cold, warm, small, large, trend = side_by_side(
            lambda: strew("check", project, "--no-reach"),
            lambda: hook("worse", 10),
            lambda: hook("untested", 10),
            lambda: hook("untested", 60),
            lambda: strew("trend", project, "--over", "commits", "--points", 100),
        )
    for name, cost in (
        ("cold check without reach", cold),
        ("warm 'worse' hook", warm),
        ("warm 'untested' hook, 10 new lines", small),
        ("warm 'untested' hook, 60 new lines", large),
        ("cold trend", trend),
    ):
        card.note(f"Spring, {name}", cost)
    card.at_most("'untested' over 'worse', in CPU", large.cpu / warm.cpu, 2.5)
    for name, cost, target in (("a warm hook", warm, 0.1), ("a trend of 100 commits", trend, 5)):
        card.at_most(f"{name} over a cold check, in wall time", cost.wall / cold.wall, target)
        card.at_most(f"{name} over a cold check, in CPU", cost.cpu / cold.cpu, target)
