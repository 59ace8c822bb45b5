"""Reach against JaCoCo, on the projects that it was developed on and on those set aside."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from statistics import fmean

from benchmarks import reach_data
from benchmarks.harness import Scorecard
from benchmarks.reach_data import Subject, TrueClass, TrueMethod
from strew_server.program.reach.answer import Method, Reach
from strew_server.program.reach.estimate import MEAN_ERROR
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache

# For each share: its name, and its targets for libraries and for applications.
_AT_LEAST = {
    "precision": ("methods called unreached that did not run", 0.97, 0.95),
    "untested": ("methods called untested that did not run", 0.93, 0.93),
    "recall": ("methods that did not run, found", 0.50, 0.30),
    "next": ("Test next entries that did not run", 0.95, 0.95),
    "bare": ("classes with branches that never ran, red", 0.70, 0.40),
}
_ERRORS = {"project": 0.10, "package": 0.11, "class": 0.17}


@dataclass
class Score:
    hits: Counter[str] = field(default_factory=Counter)
    tries: Counter[str] = field(default_factory=Counter)
    errors: defaultdict[str, list[float]] = field(default_factory=lambda: defaultdict(list))

    def count(self, name: str, is_hit: bool) -> None:
        self.hits[name] += is_hit
        self.tries[name] += 1

    def share(self, name: str) -> float:
        return self.hits[name] / max(1, self.tries[name])


def run(card: Scorecard) -> None:
    errors: defaultdict[str, list[float]] = defaultdict(list)
    for column, group in enumerate((reach_data.libraries, reach_data.applications)):
        subjects = list(group())
        for is_set_aside in (False, True):
            chosen = [each for each in subjects if each.is_set_aside == is_set_aside]
            title = (
                f"{len(chosen)} {group.__name__}, {'set aside' if is_set_aside else 'developed on'}"
            )
            score = score_all(chosen)
            _record(card, title, score, column)
            for level, own in score.errors.items() if is_set_aside else ():
                errors[level] += own
    for level, stated in MEAN_ERROR.items():
        card.note(f"all set aside: mean error by {level}", f"{fmean(errors[level]):.3f}")
        card.at_most(
            "how far that is from what strew states", abs(fmean(errors[level]) - stated), 0.01
        )


def score_all(subjects: Iterable[Subject]) -> Score:
    score = Score()
    for subject in subjects:
        add_subject(
            score, subject, measure_reach(open_project(subject.folder, Cache(), with_shapes=True))
        )
    return score


def add_subject(score: Score, subject: Subject, reach: Reach) -> None:
    ran = dict(matched_methods(subject, reach))
    for method, has_run in ran.items():
        if method.status == "unreached":
            score.count("precision", not has_run)
        if method.untested:
            score.count("untested", not has_run)
        if not has_run:
            score.count("recall", method.untested)
    for each in reach.test_next():
        if each.method in ran:
            score.count("next", not ran[each.method])
    groups: defaultdict[tuple[str, str], list[tuple[str, TrueClass]]] = defaultdict(list)
    for path, name, true in matched_classes(subject, reach):
        shares, covered = reach.classes(path)[name].shares, _coverage([true])
        score.errors["class"].append(abs(shares.coverage_estimate - covered))
        if shares.is_bare:
            score.count("false red", covered >= 0.8)
        if true.branches and not true.covered:
            score.count("bare", shares.is_bare)
        for key in (("package", path.rpartition("/")[0]), ("project", "")):
            groups[key].append((path, true))
    for (level, _), members in groups.items():
        estimate = reach.shares({path for path, _ in members}).coverage_estimate
        score.errors[level].append(abs(estimate - _coverage([true for _, true in members])))


def matched_methods(subject: Subject, reach: Reach) -> Iterator[tuple[Method, bool]]:
    for path, true_path in _paths(subject, reach).items():
        for method, true in matched_in(reach.methods(path), subject.methods.get(true_path, [])):
            yield method, true.ran


def matched_in(
    methods: list[Method], truth: list[TrueMethod]
) -> Iterator[tuple[Method, TrueMethod]]:
    """By name, and a line inside the innermost declaration of that name."""
    for true in truth:
        around = [
            e for e in methods if e.name == true.name and e.line < true.line <= e.end_line + 1
        ]
        if around:
            yield around[-1], true


def matched_classes(subject: Subject, reach: Reach) -> Iterator[tuple[str, str, TrueClass]]:
    for path, true_path in _paths(subject, reach).items():
        for name in reach.classes(path):
            true = subject.classes.get((true_path, name))
            if true and true.covered + true.missed:
                yield path, name, true


def _paths(subject: Subject, reach: Reach) -> dict[str, str]:
    known = {path for path, _ in subject.classes}
    return {
        path: path if path in known else path.partition("src/main/java/")[2] for path in reach.paths
    }


def _coverage(classes: list[TrueClass]) -> float:
    return sum(each.covered for each in classes) / sum(e.covered + e.missed for e in classes)


def _record(card: Scorecard, title: str, score: Score, column: int) -> None:
    for key, (name, *targets) in _AT_LEAST.items():
        card.at_least(
            f"{title}: {name}, of {score.tries[key]:,}", score.share(key), targets[column]
        )
    name = f"{title}: red classes that are 80% covered, of {score.tries['false red']:,}"
    card.at_most(name, score.share("false red"), 0.10)
    for level, target in _ERRORS.items():
        name, error = f"{title}: mean error of the estimate by {level}", fmean(score.errors[level])
        if column:
            card.note(name, f"{error:.3f}")
        else:
            card.at_most(name, error, target)
