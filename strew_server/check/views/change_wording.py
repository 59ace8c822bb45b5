"""What every format says about a change's methods, and about the tests that may run them."""

from typing import TYPE_CHECKING

from strew_server.check.models.new_code import NewCode, NewMethod
from strew_server.check.views.method_state import state_of
from strew_server.check.views.reach_wording import share_of
from strew_server.metrics.colors import Color
from strew_server.output.wording import plural
from strew_server.program.symbols import simple_name

if TYPE_CHECKING:
    from strew_server.check.advice.commands import Command
    from strew_server.program.reach.answer import Reach

METHODS_TITLE = "New and changed methods"
TESTS_TITLE = "Tests to run"
_MOST_NAMED = 20


def summary(code: NewCode) -> str:
    """How much of the new code is tested."""
    lines, untested, doubtful = code.lines(), code.lines("untested"), code.lines("in doubt")
    if not lines:
        return "No new logic needs a test."
    rest = [f"{untested:,} untested"] * bool(untested) + [f"{doubtful:,} in doubt"] * bool(doubtful)
    tested = f"{share_of(code.lines('tested'), lines)} of {plural(lines, 'new line')} tested"
    return f"{', '.join([tested, *rest])}."


def color_of(each: NewMethod) -> Color | None:
    if each.is_excused:
        return None
    return "red" if each.method.untested else "green" if each.standing == "tested" else "orange"


def word_of(each: NewMethod) -> str:
    if each.is_excused:
        return "needs no test"
    is_probable = (
        each.method.untested and each.method.status == "unknown" and each.method.ran is None
    )
    return "probably untested" if is_probable else each.standing


def note_on(each: NewMethod, reach: "Reach") -> str:
    """The guess behind its word, if any."""
    return "" if each.is_excused else state_of(each.method, reach).why


def amount_of(each: NewMethod) -> str:
    kind = "new" if each.is_new else "changed"
    return f"{kind}, {plural(each.lines, 'line')}" if each.lines else kind


def about_tests(commands: "list[Command]") -> str:
    count = plural(sum(len(each.tests) for each in commands), "test class")
    return f"{count} may run the change. This is for a quick look: CI should still run all."


def command_text(command: "Command") -> str:
    """The classes' names, where there is no command."""
    names = ", ".join(map(simple_name, command.tests[:_MOST_NAMED]))
    more = len(command.tests) - _MOST_NAMED
    return command.line or (f"{names} and {more:,} more" if more > 0 else names)
