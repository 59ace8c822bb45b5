"""What the pinned reports say of the text that is measured now."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from strew_server.java.prints import FilePrint, MethodPrint, read_print
from strew_server.metrics.measured import LineRun
from strew_server.program.reach.judging import FileResults, LastRun, Result
from strew_server.program.reach.ran import Evidence, Place, SourceEvidence, TestEvidence
from strew_server.project.index import Index
from strew_server.project.reports.doubts import Doubt, notes_on
from strew_server.project.reports.pinning import Pin
from strew_server.project.reports.printing import prints_of
from strew_server.store.trees import content_id

_FEW_WORDS, _FEW_CHARACTERS = 10, 200
"""A small edit adds no more than these, or than the method had."""


class _Pair(NamedTuple):
    now: MethodPrint
    then: int | None
    """The position of the method that it was."""
    is_same: bool


class _Test(NamedTuple):
    evidence: TestEvidence
    has_lost_code: bool


class Comparer:
    """It keeps what it found of each file, so that an edit costs one file."""

    def __init__(self, pins: Sequence[Pin]) -> None:
        self._pins = [each for each in pins if each.modules]
        modules = sorted({module for pin in self._pins for module in pin.modules})
        self._bits = {module: 1 << at for at, module in enumerate(modules)}
        self._ranks: dict[int, int] = {}
        for pin in sorted(self._pins, key=lambda each: each.time):
            self._ranks |= pin.ranks
        times = [each.time for each in self._pins] or [0]
        notes = [*filter(None, (pin.note for pin in pins)), *notes_on(_doubts(self._pins))]
        self._run = LastRun(tuple(e.path for e in self._pins), min(times), max(times), tuple(notes))
        self._known: dict[str, tuple[tuple[str, str, str], SourceEvidence | _Test]] = {}

    def evidence(self, index: Index, texts: Mapping[str, bytes]) -> Evidence:
        entries = index.state.entries
        states = {
            e.path: (
                content_id(texts[e.path]) if e.path in texts else entries[e.path].content_id,
                e.kind,
                e.module,
            )
            for e in (index.files() if self._pins else ())
            if e.kind == "test" or e.module in self._bits
        }
        known = {p: each for p, each in self._known.items() if states.get(p) == each[0]}
        stale = {path: state[0] for path, state in states.items() if path not in known}
        prints = self._prints(stale, index, texts)
        for path, identity in stale.items():
            _, kind, module = state = states[path]
            text = prints.get(path, FilePrint())
            if kind == "test":
                known[path] = state, self._test(path, identity, text)
            else:
                known[path] = state, self._source(path, text, self._bits[module])
        self._known = known
        tests = {path: each for path, (_, each) in known.items() if isinstance(each, _Test)}
        return Evidence(
            self._run,
            {path: each for path, (_, each) in known.items() if isinstance(each, SourceEvidence)},
            {p: e.evidence for p, e in tests.items() if e.evidence.whole or e.evidence.methods},
            self._ranks,
            any(each.has_lost_code for each in tests.values())
            or any(pin.has_lost_tests or pin.tests.keys() - tests.keys() for pin in self._pins),
        )

    def _prints(
        self, ids: Mapping[str, str], index: Index, texts: Mapping[str, bytes]
    ) -> dict[str, FilePrint]:
        found = {
            path: file.text
            for pin in self._pins
            for files in (pin.sources, pin.tests)
            for path in ids.keys() & files.keys()
            if (file := files[path]).content_id == ids[path]
        }
        changed = [path for path in ids if path not in found and path.endswith(".java")]
        saved = {path: ids[path] for path in changed if path not in texts}
        found |= {path: read_print(texts[path]) for path in changed if path in texts}
        return found | prints_of(saved, index.tree.read, index.store.cache)

    def _source(self, path: str, text: FilePrint, module: int) -> SourceEvidence:
        files = [pin.sources[path] for pin in self._pins if path in pin.sources]
        said: defaultdict[Place, list[tuple[bool | None, list[LineRun]]]] = defaultdict(list)
        gained = {} if files else {each.place: _words(each) for each in text.methods}
        for file in files:
            for now, at, is_same in _pairs(file.text, text):
                then = None if at is None else file.text.methods[at]
                if not is_same:
                    gained[now.place] = _words(now) - (_words(then) if then else set())
                if at is None or then is None or not file.methods:
                    continue
                result = file.methods[at]
                if is_same and result.is_sure and result.ran is not None:
                    said[now.place].append((result.ran, _moved(result.lines, then, now)))
                elif result.ran and _is_small_edit(then, now):
                    said[now.place].append((None, []))
        # Lines outside methods have no print, so only reports of one text can be joined.
        others = _joined([e.other_lines for e in files if e.content_id == files[-1].content_id])
        covered = sum(each.ran for each in others)
        results = {place: _result(each) for place, each in said.items()}
        is_left_out = bool(files) and all(each.is_left_out for each in files)
        rest = FileResults({}, covered, len(others) - covered, is_left_out)
        return SourceEvidence(module, results, gained, rest)

    def _test(self, path: str, identity: str, text: FilePrint) -> _Test:
        every = reduce(or_, self._bits.values())
        whole, has_lost_code = every, False
        methods = {each.place: every for each in text.methods}
        for pin in self._pins:
            if (file := pin.tests.get(path)) is None:
                continue
            same = [each.now.place for each in _pairs(file.text, text) if each.is_same]
            is_framed = text.frame == file.text.frame if text.frame else identity == file.content_id
            has_lost_code |= len(same) < len(file.text.methods) or not is_framed
            bits = reduce(or_, (self._bits[module] for module in pin.modules))
            whole &= ~bits if is_framed else every
            for place in same:
                methods[place] &= ~bits
        return _Test(TestEvidence(whole, {p: e for p, e in methods.items() if e}), has_lost_code)


def _doubts(pins: Sequence[Pin]) -> dict[str, Doubt]:
    """Unit and integration reports each lack the other's tests, and together lack none."""
    return {
        path: doubt
        for pin in pins
        for path, doubt in pin.doubts.items()
        if not any(
            path not in other.doubts and (path in other.tests or path in other.sources)
            for other in pins
        )
    }


def _pairs(then: FilePrint, now: FilePrint) -> Iterator[_Pair]:
    """A changed method is taken for the most alike of its namesakes that are left."""
    left: defaultdict[str, list[int]] = defaultdict(list)
    for at, each in enumerate(then.methods):
        left[each.key].append(at)
    changed = []
    for each in now.methods:
        if same := [at for at in left[each.key] if then.methods[at].digest == each.digest]:
            left[each.key].remove(same[0])
            yield _Pair(each, same[0], True)
        else:
            changed.append(each)
    for each in changed:
        alike = {at: len(_words(each) ^ _words(then.methods[at])) for at in left[each.key]}
        best = min(alike, key=alike.__getitem__, default=None)
        if best is not None:
            left[each.key].remove(best)
        yield _Pair(each, best, False)


def _words(method: MethodPrint) -> set[bytes]:
    return {method.words[at : at + 4] for at in range(0, len(method.words), 4)}


def _is_small_edit(then: MethodPrint, now: MethodPrint) -> bool:
    size, old = then.starts[-1], _words(then)
    is_short = now.starts[-1] - size <= max(_FEW_CHARACTERS, size)
    return is_short and len(_words(now) - old) <= max(_FEW_WORDS, len(old))


def _moved(lines: list[LineRun], then: MethodPrint, now: MethodPrint) -> list[LineRun]:
    """Each goes where its first character is now. Lines that were joined stay apart."""
    if (then.line, then.starts) == (now.line, now.starts):
        return lines
    last = len(now.starts) - 1
    return [
        LineRun(
            now.line + bisect_right(now.starts, then.starts[each.line - then.line], 0, last) - 1,
            each.ran,
            each.missed_branches,
            each.branches,
        )
        for each in lines
    ]


def _result(said: list[tuple[bool | None, list[LineRun]]]) -> Result:
    """A method that one run executed has run, whatever another says."""
    answers = {ran for ran, _ in said}
    if True not in answers and None in answers:
        return Result(None)
    lines = _joined([lines for ran, lines in said if ran is not None])
    covered = sum(each.ran for each in lines)
    gaps = tuple(each for each in lines if not each.ran or each.missed_branches)
    return Result(True in answers, covered, len(lines) - covered, gaps)


def _joined(runs: list[list[LineRun]]) -> list[LineRun]:
    """Two reports do not say which branches each took, so the better one stands for both."""
    if len(runs) == 1:
        return runs[0]
    best: dict[int, LineRun] = {}
    for each in (line for lines in runs for line in lines):
        other = best.get(each.line, each)
        best[each.line] = max(each, other, key=lambda e: (e.ran, -e.missed_branches))
    return [best[line] for line in sorted(best)]
