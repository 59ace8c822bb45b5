"""The verdict `untested` against JaCoCo, on real applications and libraries."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import fmean

from benchmarks import maven_data
from benchmarks.harness import Scorecard
from benchmarks.maven_data import Module
from benchmarks.reach_accuracy import matched_in
from strew_server.java.analysis import analyse
from strew_server.program.reach.answer import Method, Reach
from strew_server.project.project import Project, open_project
from strew_server.project.reach import ReachTracker
from strew_server.store.cache import Cache

# For each measure: its name, and its targets for applications and for libraries.
_AT_LEAST = {
    "found": ("found, mean", 0.70, 0.60),
    "untested": ("untested, right", 0.93, 0.93),
    "unreached": ("unreached, right", 0.98, 0.98),
    "reached": ("reached, right, mean", 0.92, 0.92),
    "forgotten": ("a forgotten test", 0.90, None),
    "endpoint": ("a new endpoint", 0.95, None),
    "next": ("Test next did not run", 0.90, 0.90),
    "live": ("Test next is live", 0.97, None),
    "five": ("Test next has five entries where 15 methods did not run", 1, 1),
}
_MOST_UNKNOWN = {"application": 0.18, "library": 0.08}
_LEAST_NOT_RUN = 5
_CONTROLLER = re.compile(rb"(?m)^\s*@(?:Rest)?Controller\b")
_HANDLER = b"""
    @org.springframework.web.bind.annotation.PostMapping("/brand-new-path")
    public String brandNewHandler(int size) { return size > 1 ? "many" : "one"; }
}
"""


@dataclass
class Score:
    """Each measure's outcomes: one for each method if it is pooled, else one for each project."""

    outcomes: defaultdict[str, list[float]] = field(default_factory=lambda: defaultdict(list))

    def add(self, name: str, outcomes: Iterable[bool]) -> None:
        self.outcomes[name] += outcomes

    def add_mean(self, name: str, outcomes: list[bool], least: int = 1) -> None:
        if len(outcomes) >= least:
            self.outcomes[name].append(fmean(outcomes))


def run(card: Scorecard) -> None:
    groups = {
        "applications of our own finding": maven_data.modules(maven_data.OURS, "application"),
        "applications": maven_data.modules(maven_data.SHARED, "application"),
        "libraries": maven_data.modules(maven_data.SHARED, "library"),
    }
    for name, group in groups.items():
        modules = list(group)
        for is_set_aside in (False, True):
            if chosen := [each for each in modules if each.is_set_aside == is_set_aside]:
                title = f"{len(chosen)} {name}, {'set aside' if is_set_aside else 'developed on'}"
                score = Score()
                for module in chosen:
                    Trial(module, Cache()).score(score)
                record(card, title, score, chosen[0].kind)


def record(card: Scorecard, title: str, score: Score, kind: str) -> None:
    for key, (name, *targets) in _AT_LEAST.items():
        target, outcomes = targets[kind == "library"], score.outcomes[key]
        if target and outcomes:
            card.at_least(f"{title}: {name}, of {len(outcomes):,}", fmean(outcomes), target)
    card.at_most(f"{title}: unknown, mean", fmean(score.outcomes["unknown"]), _MOST_UNKNOWN[kind])


class Trial:
    def __init__(self, module: Module, cache: Cache) -> None:
        self.module = module
        self.project: Project = open_project(module.folder, cache, with_shapes=True)
        self._tracker = ReachTracker()
        self.reach = self._tracker.update(self.project)
        self.ran = {
            method: true.ran
            for path in self.reach.paths
            for method, true in matched_in(self.reach.methods(path), module.methods.get(path, []))
            if method.has_logic
        }

    def score(self, score: Score) -> None:
        self.score_verdicts(score)
        self.score_test_next(score)
        if self.module.kind == "application":
            score.add("forgotten", (each.untested for each in self.forgotten()))
            score.add("endpoint", (each.untested for each in self.new_endpoints()))

    def score_verdicts(self, score: Score) -> None:
        ran = self.ran
        score.add("untested", (not ran[each] for each in ran if each.untested))
        score.add("unreached", (not ran[each] for each in ran if each.status == "unreached"))
        score.add_mean("found", [each.untested for each in ran if not ran[each]], _LEAST_NOT_RUN)
        score.add_mean("reached", [ran[each] for each in ran if each.status == "reached"])
        score.add_mean("unknown", [each.status == "unknown" for each in ran])

    def score_test_next(self, score: Score) -> None:
        entries = [each.method for each in self.reach.test_next()]
        score.add("next", (not self.ran[each] for each in entries if each in self.ran))
        score.add("live", map(self.is_live, entries))
        if sum(not each for each in self.ran.values()) >= 15:
            score.add("five", [len(entries) >= 5])

    def is_live(self, method: Method) -> bool:
        """By the text alone, so that strew's graph is not its own judge."""
        lines = self._read(method.path).split(b"\n")
        header = b"\n".join(lines[method.line : method.name_line + 1])
        if re.search(rb"@(?!Deprecated|SuppressWarnings|Transactional|Nullable)\w", header):
            return True
        if method.is_constructor:
            return bool(re.search(rb"(?m)^@\w", b"\n".join(lines))) or self._uses[method.name] > 1
        declared = sum(e.name == method.name for e in self.reach.methods(method.path))
        return self._uses[method.name] > declared

    def forgotten(self) -> Iterator[Method]:
        """Without `XTest`, the methods of X that only it ran."""
        for _, ran in self.without_each_test():
            yield from (each for each in ran if not ran[each])

    def without_each_test(self) -> Iterator[tuple[Reach, dict[Method, bool]]]:
        """For each method of X that `XTest` ran, whether another test class ran it too."""
        tests = [each for each in self.project.index.files() if each.kind == "test"]
        paths = {each.rpartition("/")[2].removesuffix(".java"): each for each in self.reach.paths}
        for test in tests:
            name = test.path.rpartition("/")[2].removesuffix(".java")
            path = paths.get(name.removesuffix("Tests").removesuffix("Test"), "")
            truth = [
                replace(true, ran=len(runners) > 1)
                for true in self.module.methods.get(path, [])
                for runners in [self.module.runners.get((path, true.name, true.line), set())]
                if f"{test.package}.{name}" in runners
            ]
            if truth:
                reach = self._with(test.path, b"")
                matched = matched_in(reach.methods(path), truth)
                yield reach, {each: true.ran for each, true in matched if each.has_logic}

    def new_endpoints(self) -> Iterator[Method]:
        for path in self.reach.paths:
            text = self._read(path)
            if _CONTROLLER.search(text) and b"org.springframework" in text:
                after = self._with(path, text.rstrip().removesuffix(b"}") + _HANDLER)
                yield from (e for e in after.methods(path) if e.name == "brandNewHandler")

    def _with(self, path: str, text: bytes) -> Reach:
        index = self.project.index
        index.edit(path, analyse(text, index.store.assertion_names))
        reach = self._tracker.update(self.project, {path: text})
        index.sync(index.tree, index.layout.build_files)
        return reach

    @cached_property
    def _uses(self) -> Counter[str]:
        texts = b"\n".join(map(self._read, self.reach.paths)).decode(errors="replace")
        return Counter(a or b for a, b in re.findall(r"(\w+)\s*[(<]|::(\w+)", texts))

    def _read(self, path: str) -> bytes:
        return (self.module.folder / path).read_bytes()
