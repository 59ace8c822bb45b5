"""The hook and the trend against one cold check, on a million lines."""

import subprocess
from itertools import count

from benchmarks import corpora
from benchmarks.harness import Cost, Scorecard, scratch, side_by_side, strew

_GATE = ("--staged", "--against", "HEAD", "--fail-on", "worse")


def run(card: Scorecard) -> None:
    with scratch() as folder:
        project = corpora.private_checkout(corpora.spring(), folder / "spring")
        edited = next(project.rglob("StringUtils.java"))
        numbers = count()
        strew("check", project, *_GATE, cache=folder / "cache")

        def hook() -> Cost:
            with edited.open("a") as file:
                file.write(f"class Added{next(numbers)} {{}}\n")
            subprocess.run(["git", "add", edited], cwd=project, check=True)
            return strew("check", project, *_GATE, cache=folder / "cache", allowed=(0, 1))

        cold, warm, trend = side_by_side(
            lambda: strew("check", project),
            hook,
            lambda: strew("trend", project, "--over", "commits", "--points", 100),
        )
    for name, cost in (("cold check", cold), ("warm hook", warm), ("cold trend", trend)):
        card.note(f"Spring, {name}", cost)
    for name, cost, target in (("a warm hook", warm, 0.1), ("a trend of 100 commits", trend, 5)):
        card.at_most(f"{name} over a cold check, in wall time", cost.wall / cold.wall, target)
        card.at_most(f"{name} over a cold check, in CPU", cost.cpu / cold.cpu, target)
