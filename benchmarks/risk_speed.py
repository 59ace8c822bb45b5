"""`strew risk` against its first release and a git log, and how the Markov solver scales."""

import random
import subprocess
import sys
import timeit
from pathlib import Path

from benchmarks import corpora
from benchmarks.harness import Cost, Scorecard, measure, scratch, side_by_side, strew
from strew_server.architecture.inputs.architecture_file import parse_architecture
from strew_server.architecture.models.markov import solve


def run(card: Scorecard) -> None:
    _against_first_release(card)
    _ranking(card)
    for shape, reach in (("local", 10), ("tangled", None)):
        small, large = (_seconds_to_solve(synthetic_chain(size, reach)) for size in (500, 5000))
        card.note(f"{shape} chains of 500 and 5,000 modules", f"{small:.3f} s, {large:.3f} s")
        card.at_most(f"ten times the modules in a {shape} chain, in time", large / small, 20)


def synthetic_chain(size: int, reach: int | None, seed: int = 0) -> str:
    """Each module leads to the next, and to three at random: within `reach`, or anywhere."""
    chance = random.Random(seed)
    lines = ["start = M0", f"end = M{size - 1}"]
    for module in range(size - 1):
        near = (
            range(max(0, module - reach), min(size, module + reach + 1)) if reach else range(size)
        )
        lines += (f"M{module} -> M{each}" for each in (module + 1, *chance.sample(near, 3)))
    lines += (f"M{module} = {1 - chance.random() / size}" for module in range(size))
    return "\n".join(lines)


def _seconds_to_solve(text: str) -> float:
    architecture = parse_architecture(text, "synthetic")
    return min(timeit.repeat(lambda: solve(architecture), number=1, repeat=5))


def _against_first_release(card: Scorecard) -> None:
    with scratch() as folder:
        project = corpora.private_checkout(corpora.spring(), folder / "spring")
        old = corpora.first_release(folder / "old")

        def first(cache: Path | None) -> Cost:
            with scratch() as empty:
                environment = {"STREW_CACHE_DIR": str(cache or empty), "PYTHONPATH": str(old)}
                command = (sys.executable, "-P", "-m", "strew_server", "risk", project)
                return measure(*command, environment=environment)

        def now(cache: Path | None) -> Cost:
            return strew("risk", "--no-reach", project, cache=cache)

        def after_a_commit(cache: Path) -> Cost:
            author = ("-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.invalid")
            command = [
                "git",
                "-C",
                project,
                *author,
                "commit",
                "-q",
                "--allow-empty",
                "-m",
                "Go on",
            ]
            subprocess.run(command, check=True)
            return now(cache)

        old_cache, cache = folder / "old-cache", folder / "cache"
        first(old_cache), now(cache)
        cold = side_by_side(lambda: first(None), lambda: now(None), rounds=1)
        before, moved, warm = side_by_side(
            lambda: first(old_cache), lambda: after_a_commit(cache), lambda: now(cache), rounds=5
        )
    for name, (then, cost) in (
        ("cold", cold),
        ("again", (before, warm)),
        ("after a commit", (before, moved)),
    ):
        card.note(f"Spring, {name}", f"{cost}; at first {then}")
        card.at_most(f"risk over its first release, {name}, CPU", cost.cpu / then.cpu, 1.5)


def _ranking(card: Scorecard) -> None:
    with scratch() as folder:
        project = corpora.private_checkout(corpora.clone("apache/ant"), folder / "ant")
        git = ("git", "-C", project)
        card.note("Ant, commits", int(subprocess.check_output([*git, "rev-list", "--count", "@"])))
        strew("risk", "--no-reach", project, cache=folder / "cache")
        risk, check, log, warm, whole = side_by_side(
            lambda: strew("risk", "--no-reach", project),
            lambda: strew("check", "--no-reach", project),
            lambda: measure(*git, "log", "--name-status"),
            lambda: strew("risk", "--no-reach", project, cache=folder / "cache"),
            lambda: strew("architecture", project),
        )
    for name, cost in (
        *(("risk, cold", risk), ("check, cold", check), ("git log", log)),
        *(("risk, again", warm), ("architecture, cold", whole)),
    ):
        card.note(f"Ant, {name}", cost)
    card.at_most("risk over a check and a git log, wall", risk.wall / (check.wall + log.wall), 4)
    card.at_most("risk over a check and a git log, CPU", risk.cpu / (check.cpu + log.cpu), 4)
