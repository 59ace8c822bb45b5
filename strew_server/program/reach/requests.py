"""Which of the tests' HTTP requests meet which routes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from strew_server.program.reach import graph
from strew_server.program.reach.graph import Endpoint

ANY_PATH = "*"


def match_requests(
    requests: Iterable[Endpoint], routes: Sequence[Endpoint]
) -> Iterator[tuple[int, list[int], list[int]]]:
    """Each request's node, with the routes that it surely takes and those that it may."""
    by_word: defaultdict[str, list[Endpoint]] = defaultdict(list)
    for route in routes:
        by_word[max(_plain_segments(route.path), key=len, default="")].append(route)
    answers: dict[tuple[tuple[str, ...], str], tuple[list[int], list[int]]] = {}
    for request in requests:
        key = request.verbs, request.path
        if key not in answers:
            parts = request.path.split("/")
            near = [e for each in dict.fromkeys(("", *parts)) for e in by_word.get(each, ())]
            answers[key] = _routes_for(request, near)
            if "*" in request.path and not answers[key][0]:
                answers[key] = _routes_for(request, routes)
        taken, possible = answers[key]
        yield request.node, taken, [*possible, graph.ANY_REQUEST]


def _routes_for(request: Endpoint, routes: Sequence[Endpoint]) -> tuple[list[int], list[int]]:
    verbs = set(request.verbs)
    routes = [each for each in routes if not (verbs and each.verbs) or verbs & set(each.verbs)]
    asked = segments(request.path)
    starts_openly = asked[:1] == [ANY_PATH]
    # A computed start is taken for the server's address where the rest is a whole route.
    whole = asked[1:] if starts_openly else asked
    has_anchor = not starts_openly or any("*" not in each for each in whole)
    exact = [e for e in routes if has_anchor and _matches(whole, segments(e.path), strict=True)]
    best = max((len(_plain_segments(each.path)) for each in exact), default=0)
    taken = {each.node for each in exact if len(_plain_segments(each.path)) == best}
    loose = {
        each.node
        for each in routes
        if (not exact or each.is_partial or "*" in each.path or (starts_openly and not best))
        and _may_match(asked, segments(each.path), starts_openly)
    }
    if len(taken) == 1:
        return sorted(taken), sorted(loose)
    return [], sorted(taken | loose)


def _matches(asked: Sequence[str], pattern: Sequence[str], strict: bool = False) -> bool:
    """Strictly, a computed segment of a request fits only a variable."""
    if pattern[-1:] == ["**"]:
        return _matches(asked[: len(pattern) - 1], pattern[:-1], strict)
    return len(asked) == len(pattern) and all(
        ours == theirs or "*" in theirs or "{" in theirs or ("*" in ours and not strict)
        for ours, theirs in zip(asked, pattern, strict=True)
    )


def _may_match(asked: list[str], pattern: list[str], starts_openly: bool) -> bool:
    """Either may lack a start: a context path, a base path, or a constant from another file."""
    if starts_openly:
        asked = asked[1:]
    pattern = pattern[1:] if pattern[:1] == [ANY_PATH] else pattern
    if "*" in "".join(asked[-1:]) and _matches(asked[:-1], pattern[: len(asked) - 1]):
        return True
    shared = min(len(asked), len(pattern))
    return _matches(asked[len(asked) - shared :], pattern[len(pattern) - shared :])


def segments(path: str) -> list[str]:
    return [each for each in path.split("/") if each]


def _plain_segments(path: str) -> list[str]:
    return [each for each in segments(path) if "*" not in each and "{" not in each]
