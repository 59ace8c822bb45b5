"""How far reach agrees with what JaCoCo saw run."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from strew_server.metrics.measured import MethodRun

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method, Reach


@dataclass(frozen=True, slots=True)
class Agreement:
    ran: Counter[str]
    did_not_run: Counter[str]
    """The methods that both know, by their reach."""
    ran_unreached: tuple["Method", ...]
    unmatched: int
    """The methods in the report's files that it has no record of, at their lines."""
    coverage_estimate: float
    """For the report's files alone, which may be one module's."""
    reported_share: float
    """How much of the project's code in methods lies in those files."""

    @property
    def methods(self) -> int:
        return self.ran.total() + self.did_not_run.total()


def agreement(reach: "Reach", runs: Iterable[MethodRun], paths: Mapping[str, str]) -> Agreement:
    """`paths` has each source file by its package's folders and its name, as JaCoCo knows it."""
    by_path: dict[str, dict[str, list[MethodRun]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        folder, slash, name = run.class_name.rpartition("/")
        file = run.source_file or f"{name.partition('$')[0]}.java"
        if path := paths.get(f"{folder}{slash}{file}"):
            by_path[path][run.name].append(run)
    ran: Counter[str] = Counter()
    did_not_run: Counter[str] = Counter()
    ran_unreached = []
    unmatched = 0
    for path, by_name in sorted(by_path.items()):
        for method in reach.methods(path):
            found = _run_of(method, by_name["<init>" if method.is_constructor else method.name])
            if found is None:
                # JaCoCo leaves out a private constructor that does nothing.
                unmatched += method.has_logic
            else:
                (ran if found.ran else did_not_run)[method.status] += 1
                if found.ran and method.status == "unreached":
                    ran_unreached.append(method)
    shares = reach.shares_by_source(by_path)
    reported = shares.lines / max(1, reach.shares().lines)
    wrong = tuple(ran_unreached)
    return Agreement(ran, did_not_run, wrong, unmatched, shares.coverage_estimate, reported)


def _run_of(method: "Method", namesakes: Sequence[MethodRun]) -> MethodRun | None:
    inside = [run for run in namesakes if method.line < run.line <= method.end_line + 1]
    if inside:
        return min(inside, key=lambda run: run.line)
    if method.is_constructor:  # Its first line may be that of a field's initialiser.
        owner = method.class_name.rpartition(".")[2]
        namesakes = [
            run for run in namesakes if run.class_name.replace("$", "/").split("/")[-1] == owner
        ]
        return namesakes[0] if len(namesakes) == 1 else None
    return namesakes[0] if len(namesakes) == 1 and not namesakes[0].line else None
