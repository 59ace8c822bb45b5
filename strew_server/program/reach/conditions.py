"""Which conditional beans each test's profiles and properties let start."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from strew_server.program.reach import graph
from strew_server.program.reach.doubt import Guess
from strew_server.program.reach.facts import Condition, Context, Facts, Gate, Settings

Answer = bool | None
"""None where it cannot be told."""

IMPORTS_MORE = "spring.config.import"

_DEFAULTED = re.compile(r"\$\{[^:{}]*:([^{}]*)\}")
_NOT_KNOWN = re.compile(r"\$\{|\*|^@.*@$")
_SET_BY_A_BUILD = re.compile(r"(?i)test|junit|^it$|^ci$|\*")
_ACTIVE, _INCLUDED = "spring.profiles.active", "spring.profiles.include"


def condition_edges(facts: Sequence[Facts]) -> Iterator[tuple[int, int]]:
    gates = [gate for each in facts for gate in each.gates]
    settings: defaultdict[str, list[Settings]] = defaultdict(list)
    for each in facts:
        settings[each.module] += each.settings
    configured = {e.module for e in facts if not all(each.is_for_tests for each in e.settings)}
    for gate in gates:
        yield graph.ANY_SETTINGS, gate.node | graph.AVAILABLE | Guess.CONDITION
    for module, context in {(e.module, c) for e in facts for c in e.contexts} if gates else ():
        # A module of tests alone takes its settings from the one that it tests.
        is_elsewhere = configured and module not in configured
        environment = _Environment(context, settings[module], bool(is_elsewhere))
        for gate in gates:
            if (answer := environment.opens(gate)) is not False:
                yield context.node, gate.node | graph.AVAILABLE | (0 if answer else Guess.CONDITION)


def relaxed(key: str) -> str:
    """Spring takes `max-size`, `maxSize` and `max_size` for one name."""
    return key.strip().lower().replace("-", "").replace("_", "")


class _Environment:
    def __init__(self, context: Context, settings: Iterable[Settings], has_more: bool) -> None:
        ordered = sorted(settings, key=lambda each: (each.is_for_tests, each.name))
        hidden = {each.name for each in ordered if each.is_for_tests}
        self._files = [each for each in ordered if each.is_for_tests or each.name not in hidden]
        base = self._merged([""]) | dict(context.properties)
        self._is_chosen = bool(context.profiles)
        chosen = [*(context.profiles or _listed(base, _ACTIVE)), *_listed(base, _INCLUDED)]
        for each in list(chosen):
            chosen += _listed(base, relaxed(f"spring.profiles.group.{each}"))
        self._profiles = chosen or ["default"]
        self._has_unknown_profiles = any(map(_NOT_KNOWN.search, chosen))
        self._properties = self._merged(["", *self._profiles]) | dict(context.properties)
        has_more |= IMPORTS_MORE in self._properties
        self._is_open = context.is_open or has_more or self._has_unknown_profiles

    def opens(self, gate: Gate) -> Answer:
        answers = [*map(self._holds, gate.conditions), None if gate.is_open else True]
        return _all(answers)

    def _merged(self, profiles: list[str]) -> dict[str, str]:
        files = (each for profile in profiles for each in self._files if each.profile == profile)
        return {key: value for each in files for key, value in each.properties}

    def _holds(self, condition: Condition) -> Answer:
        if condition.profiles:
            return _any(map(self._matches, condition.profiles))
        if condition.key not in self._properties:
            is_told = not (self._is_open or _NOT_KNOWN.search(condition.key))
            return condition.if_missing if is_told else None
        value = _DEFAULTED.sub(r"\1", self._properties[condition.key]).lower()
        if _NOT_KNOWN.search(value) or _NOT_KNOWN.search(condition.value):
            return None
        return value == condition.value.lower() if condition.value else value != "false"

    def _matches(self, expression: str) -> Answer:
        if "(" in expression:
            return None
        return _any(_all(map(self._is_active, each.split("&"))) for each in expression.split("|"))

    def _is_active(self, written: str) -> Answer:
        name = written.strip().removeprefix("!").strip()
        is_active = name in self._profiles
        may_be = self._has_unknown_profiles or (
            not self._is_chosen and _SET_BY_A_BUILD.search(name)
        )
        if "*" in name or (may_be and not is_active):
            return None
        return is_active != written.strip().startswith("!")


def _listed(properties: Mapping[str, str], key: str) -> list[str]:
    names = _DEFAULTED.sub(r"\1", properties.get(key, "")).split(",")
    return [each.strip() for each in names if each.strip()]


def _all(answers: Iterable[Answer]) -> Answer:
    found = set(answers)
    return False if False in found else None if None in found else True


def _any(answers: Iterable[Answer]) -> Answer:
    found = set(answers)
    return True if True in found else None if None in found else False
