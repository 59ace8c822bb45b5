"""Whether a method is tested, in words. Every view takes them from `state_of`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from msgspec import Struct

from strew_server.check.views.run_wording import when
from strew_server.program.symbols import simple_name

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method, Reach

UNUSED_ADVICE = "Remove them, or test those that something outside uses."
_KINDS = (
    "that did not run in the last test run",
    "that no test reaches",
    "that are probably untested",
)
_LANGUAGE_ENDINGS = (".kt", ".groovy", ".scala", ".feature")


class State(Struct, frozen=True):
    word: str
    """For a column."""
    phrase: str
    """For a lens, above the method."""
    claim: str
    """A sentence, with `{}` for the method."""
    why: str = ""
    """The guess that leads to it, and the test that the guess starts from."""
    advice: str = ""

    def sentences(self, subject: str = "") -> str:
        """Without a subject, they speak of "this"."""
        claim = self.claim.format(subject or ("This" if self.claim[0] == "{" else "this"))
        return f"{claim}: {self.why}." if self.why else f"{claim}."


def state_of(method: "Method", reach: "Reach") -> State:
    if method.ran is not None or method.ran_before_an_edit:
        return _by_the_last_run(method, reach)
    if method.status == "reached":
        return State("reached", "reached by tests", "Tests reach {}")
    advice = _advice(method)
    if method.is_unused and method.status == "unknown":
        claim = "Nothing in the application uses {}, and it is probably untested"
        return State("unused", "nothing uses this", claim, "", advice)
    if method.is_unused:
        claim = "No test reaches {}, and nothing in the application uses it"
        return State("unused", "no test reaches this, and nothing uses it", claim, "", advice)
    if method.status == "unreached":
        return State("unreached", "no test reaches this", "No test reaches {}", "", advice)
    guess, start = reach.reason(method), _test_name(reach.guessed_from(method))
    why = f"from {start}, {guess}" if start else guess
    if method.untested:
        word = "probably untested"
        return State(word, word, "{} is probably untested. Only a guess leads there", why, advice)
    return State(
        "unknown", f"cannot tell: {why}", "strew cannot tell whether a test reaches {}", why
    )


def _by_the_last_run(method: "Method", reach: "Reach") -> State:
    run = f"in the last test run, {when(reach.run)}"
    if method.ran:
        return State("ran", "ran in the last test run", f"{{}} ran {run}")
    if method.ran is None:
        claim = f"{{}} has changed a little since it ran {run}"
        return State("ran before edit", "ran before it was edited", claim)
    if method.is_unused:
        claim = f"{{}} did not run {run}, and nothing in the application uses it"
        return State("unused", "did not run, and nothing uses it", claim, "", _advice(method))
    return State("did not run", "did not run", f"{{}} did not run {run}", "", _advice(method))


def _advice(method: "Method") -> str:
    if method.is_unused:
        return "Remove it, or test it if something outside uses it."
    return "Test what calls it." if method.is_private else "Add a test that calls it."


def untested_kind(methods: Iterable["Method"]) -> str:
    """Follows "methods", and claims no more than holds for all of them."""
    kinds = {0 if e.ran is False else 1 if e.status == "unreached" else 2 for e in methods} or {1}
    return ", or ".join(_KINDS[each] for each in sorted(kinds))


def untested_first(method: "Method") -> tuple[bool, bool, bool, int]:
    return not method.untested, method.is_unused, method.is_tested, -method.branches


def _test_name(suite: str) -> str:
    is_a_file = suite.endswith(_LANGUAGE_ENDINGS) or "/" in suite
    return suite.rpartition("/")[2] if is_a_file else simple_name(suite)
