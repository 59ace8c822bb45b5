"""Which of the tests' HTTP requests meet which routes."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace

from strew_server.java.texts import COMPUTED, HOLE
from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.facts import Facts, HelperCall, Operation, Request, Route
from strew_server.program.reach.paths import asked_path, fits, is_plain, may_fit, segments

VERBS = ("GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS")

_A_PATH = graph.node_of("a path")
"""As `graph.A_REQUEST`, for requests whose verbs are known."""
_DEEPEST_HELPER = 3
_WORD = re.compile(r"[A-Z]?[a-z]+")
_VERBS_OF = {
    **dict.fromkeys(("get", "find", "list", "search", "load", "has", "is", "read"), ("GET",)),
    **dict.fromkeys(("create", "add", "post"), ("POST",)),
    **dict.fromkeys(("update", "put", "patch"), ("PUT", "PATCH", "POST")),
    **dict.fromkeys(("delete", "remove"), ("DELETE",)),
}
"""What an operation's name suggests, where no file gives its route."""


class _Served(NamedTuple):
    route: Route
    module: str
    pattern: list[str]
    words: list[str]


def request_edges(facts: Sequence[Facts]) -> Iterator[tuple[int, int]]:
    server = _Server(facts)
    yield from server.edges_from_any_route()
    calls: defaultdict[int, list[HelperCall]] = defaultdict(list)
    for call in (call for each in facts for call in each.helper_calls):
        calls[call.helper].append(call)
    answer = cache(server.answer)
    for each in facts:
        for request in (e for made in each.requests for e in _through_helpers(made, calls, 0)):
            path = asked_path(request.path)
            yield request.node, graph.ANY_REQUEST
            targets = answer(each.module, request.verbs, path, request.bases)
            is_met = any(target < Guess.ANY_ROUTE for target in targets)
            yield from _what_it_tells(request, is_met or not path.startswith(COMPUTED))
            for route in server.named_in(request.verbs, request.hints):
                yield request.node, route | Guess.ANY_REQUEST
            for target in targets:
                yield request.node, max(target, target % Guess.FIRST | request.kind)


def _what_it_tells(request: Request, is_read: bool) -> Iterator[tuple[int, int]]:
    """Where none of a test's paths can be read, it may ask for any route of their verbs."""
    if is_read:
        targets = [graph.A_REQUEST | graph.SUPPLIED, _A_PATH | graph.SUPPLIED]
    elif request.verbs:
        asked = (_unread(each) | graph.AVAILABLE for each in request.verbs)
        targets = [graph.A_REQUEST | graph.SUPPLIED, _A_PATH | graph.HELD, *asked]
    else:
        targets = []
    return ((request.node, each) for each in targets)


def _unread(verb: str) -> int:
    """A joint: no path is read, and this verb is asked with."""
    return graph.node_of(f"an unread {verb}")


def _through_helpers(
    request: Request, calls: dict[int, list[HelperCall]], depth: int
) -> Iterator[Request]:
    """A request that a helper makes from its parameters belongs to each of its callers."""
    callers = calls.get(request.node) if HOLE.search(request.path) else None
    if not callers or depth > _DEEPEST_HELPER:
        yield replace(request, path=HOLE.sub(COMPUTED, request.path))
        return
    for call in callers:
        path = _filled(request.path, call.arguments)
        made = replace(request, node=call.caller, verbs=request.verbs or call.verbs, path=path)
        yield from _through_helpers(made, calls, depth + 1)


def _filled(path: str, arguments: Sequence[str]) -> str:
    return HOLE.sub(
        lambda e: arguments[int(e[1])] if int(e[1]) < len(arguments) else COMPUTED, path
    )


class _Server:
    def __init__(self, facts: Sequence[Facts]) -> None:
        specified = defaultdict(list)
        for entry in (entry for each in facts for entry in each.specified):
            specified[operation_key(entry.name)].append(entry)
        self._served: list[_Served] = []
        self._unspecified: list[Operation] = []
        for each in facts:
            routes = list(each.routes)
            for operation in each.operations:
                entries = specified.get(operation_key(operation.name), [])
                routes += (Route(operation.node, (e.verb,), e.path, True) for e in entries)
                if not entries:
                    self._unspecified.append(operation)
            for route in routes:
                pattern = segments(route.path)
                self._served.append(
                    _Served(route, each.module, pattern, list(filter(is_plain, pattern)))
                )
        self._by_last_word: defaultdict[str, list[_Served]] = defaultdict(list)
        for served in self._served:
            self._by_last_word[served.words[-1] if served.words else ""].append(served)
            if served.route.constant:
                self._by_last_word[served.route.constant].append(served)
        self._prefixes = [segments(e) for e in {e for each in facts for e in each.prefixes}]

    def edges_from_any_route(self) -> Iterator[tuple[int, int]]:
        for verb in VERBS:
            yield graph.any_route(), graph.any_route(verb)
            yield _A_PATH | graph.MADE_FOR_A_TEST, _unread(verb) | graph.CALLED
            yield _unread(verb), graph.any_route(verb) | Guess.ANY_REQUEST
            routes = [each.route.node for each in _taking((verb,), self._served)]
            routes += (e.node for e in self._unspecified if verb in _verbs_of(e))
            yield from ((graph.any_route(verb), each) for each in routes)

    def answer(
        self, module: str, verbs: tuple[str, ...], path: str, bases: tuple[str, ...]
    ) -> list[int]:
        """The nodes that a request leads to, each guess with its kind."""
        asked = segments(path)
        if path == COMPUTED:
            return [graph.any_route(each) | Guess.ANY_ROUTE for each in verbs or [""]]
        # A computed start is taken for the server's address, where the rest is a whole route.
        is_open = path.startswith(f"{COMPUTED}/")
        rest = asked[1:] if is_open else asked
        wholes = [segments(asked_path(each)) + rest for each in bases]
        wholes = [e[1:] if e[:1] == [COMPUTED] else e for e in wholes]
        if not is_open or any(map(is_plain, rest)):
            wholes += (rest, asked)
        wholes += [e[len(p) :] for e in wholes for p in self._prefixes if e[: len(p)] == p]
        near = self._near(verbs, {word.rstrip(COMPUTED) for each in wholes for word in each})
        exact = [e for e in near if any(fits(each, e.pattern) for each in wholes)]
        if any(each.words for each in exact) or (exact and not self._by_its_end(rest, near)):
            return _chosen(exact, module, 0)
        if ending := self._by_its_end(rest, near):
            is_sure = all(each.route.is_partial for each in ending) or is_open
            if is_sure:
                return _chosen(ending, module, 0)
            # The start that is left over may well belong to a generated interface.
            kind = Guess.ANY_ROUTE if self._unspecified else Guess.REQUEST
            return [*_chosen(ending, module, kind), *self._operations(verbs, path)]
        lacks_a_start = is_open or any(COMPUTED in each for each in bases) or _is_only_an_id(rest)
        return [*self._loosely(verbs, rest, lacks_a_start), *self._operations(verbs, path)]

    def named_in(self, verbs: tuple[str, ...], words: tuple[str, ...]) -> list[int]:
        found = (each for word in words for each in self._by_last_word.get(word, ()))
        return [each.route.node for each in _taking(verbs, found)]

    def _near(self, verbs: tuple[str, ...], words: Iterable[str]) -> list[_Served]:
        return _taking(
            verbs, (e for each in {"", *words} for e in self._by_last_word.get(each, ()))
        )

    def _by_its_end(self, asked: list[str], near: list[_Served]) -> list[_Served]:
        """Either may lack a start: a context path, a client's base, or a prefix from elsewhere."""
        found = []
        for each in near:
            pattern = each.pattern[1:] if each.pattern[:1] == [COMPUTED] else each.pattern
            shared = min(len(asked), len(pattern))
            end = pattern[len(pattern) - shared :]
            if any(map(is_plain, end)) and fits(asked[len(asked) - shared :], end):
                found.append(each._replace(words=list(filter(is_plain, end))))
        return found

    def _loosely(self, verbs: tuple[str, ...], asked: list[str], lacks_a_start: bool) -> list[int]:
        is_computed = any(COMPUTED in each for each in asked)
        found = []
        for each in _taking(verbs, self._served):
            pattern = each.pattern
            if not (is_computed or lacks_a_start or each.route.is_partial or COMPUTED in pattern):
                continue
            patterns = [pattern, [COMPUTED, *pattern]] if each.route.is_partial else [pattern]
            if lacks_a_start:
                patterns += (pattern[start:] for start in range(1, len(pattern) + 1))
            if any(may_fit(asked, candidate) for candidate in patterns):
                is_named = each.words and each.words[-1] in asked
                found.append(each.route.node | (Guess.REQUEST if is_named else Guess.ANY_ROUTE))
        return found

    def _operations(self, verbs: tuple[str, ...], path: str) -> Iterator[int]:
        """With no OpenAPI file at hand, an operation's name is all that tells its route."""
        letters = operation_key(path)
        for each in self._unspecified:
            if not verbs or set(verbs) & set(_verbs_of(each)):
                nouns = [word.lower().removesuffix("s") for word in _WORD.findall(each.name)[1:]]
                is_named = nouns and all(word in letters for word in nouns if len(word) > 2)
                yield each.node | (Guess.OPERATION if is_named else Guess.ANY_ROUTE)


def operation_key(name: str) -> str:
    """Generators change the case of a name, and drop what is no letter or digit."""
    return re.sub(r"[\W_]", "", name).lower()


def _verbs_of(operation: Operation) -> tuple[str, ...]:
    return _VERBS_OF.get(next(iter(_WORD.findall(operation.name)), ""), VERBS)


def _is_only_an_id(asked: list[str]) -> bool:
    return bool(asked) and all(each[0].isdigit() or each == COMPUTED for each in asked)


def _taking(verbs: tuple[str, ...], served: Iterable[_Served]) -> list[_Served]:
    wanted = {*verbs, "GET"} if "HEAD" in verbs else set(verbs)
    return [e for e in served if not (wanted and e.route.verbs) or wanted & set(e.route.verbs)]


def _chosen(fitting: list[_Served], module: str, kind: int) -> list[int]:
    """The most specific takes the request. One that is choosy may leave it to the next."""
    fitting = [each for each in fitting if each.module == module] or fitting
    nodes: set[int] = set()
    for rank in sorted({_rank(each) for each in fitting}, reverse=True):
        best = [each.route for each in fitting if _rank(each) == rank]
        nodes.update(each.node for each in best)
        if not all(each.is_choosy for each in best):
            break
    return [each | (kind if len(nodes) == 1 else max(kind, Guess.REQUEST)) for each in nodes]


def _rank(served: _Served) -> tuple[int, int]:
    return len(served.words), -served.route.path.count(COMPUTED)
