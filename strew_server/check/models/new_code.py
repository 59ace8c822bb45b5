"""The methods that a change adds or edits, and how much of their new logic is tested."""

from typing import TYPE_CHECKING, Literal

from msgspec import Struct

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method

Standing = Literal["untested", "in doubt", "tested"]
STANDINGS: tuple[Standing, ...] = ("untested", "in doubt", "tested")


class NewMethod(Struct, frozen=True):
    method: "Method"
    lines: int
    """Of logic that the change adds to it or rewrites."""
    is_new: bool

    @property
    def standing(self) -> Standing:
        if self.method.untested:
            return "untested"
        return "tested" if self.method.is_tested else "in doubt"

    @property
    def is_excused(self) -> bool:
        return self.method.untested and not self.method.is_worth_reporting


class NewCode(Struct, frozen=True):
    methods: tuple[NewMethod, ...]
    """The untested first, then those in doubt, and among equals the most lines first."""
    other_paths: frozenset[str] = frozenset()
    """The source files that also change outside their methods, or lose one."""

    @property
    def untested(self) -> tuple[NewMethod, ...]:
        """Those that the gate counts."""
        return tuple(e for e in self.methods if e.lines and e.method.is_worth_reporting)

    @property
    def is_all_tested(self) -> bool:
        with_logic = (each for each in self.methods if each.method.has_logic)
        return all(each.standing == "tested" or each.is_excused for each in with_logic)

    def lines(self, standing: Standing | None = None) -> int:
        """Less those that need no test."""
        counted = (each for each in self.methods if not each.is_excused)
        return sum(each.lines for each in counted if standing in (None, each.standing))


def in_order(each: NewMethod) -> tuple[bool, int, int, str, int]:
    place = STANDINGS.index(each.standing)
    return each.is_excused, place, -each.lines, each.method.path, each.method.line
