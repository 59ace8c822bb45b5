"""Runs the rules on one file."""

from functools import lru_cache
from typing import TYPE_CHECKING

from strew_server.check.findings.finding import Finding, Level, Read, Rule, Spot, Subject
from strew_server.check.findings.own_code import is_own_product
from strew_server.check.findings.rules import RULES
from strew_server.java.shapes import is_excused
from strew_server.java.shaping import read_excuses
from strew_server.project.project import Project

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach

_remembered_excuses = lru_cache(maxsize=32)(read_excuses)


def findings_in(project: Project, path: str, read: Read, reach: "Reach | None") -> list[Finding]:
    """By line. None is in suppressed code, or in source that is deprecated or not the team's."""
    file = project.index.file(path)
    if file is None:
        return []
    subject, is_source = Subject(project, file, read, reach), file.kind == "source"
    spots = [
        (rule, spot) for rule in RULES if rule.files == file.kind for spot in rule.find(subject)
    ]
    if not spots or (is_source and not is_own_product(project.index, file)):
        return []
    excuses = _remembered_excuses(read(path))
    return [
        Finding(rule, _level(rule, spot, project), path, spot)
        for rule, spot in sorted(spots, key=lambda each: (each[1].line, each[1].column))
        if not is_excused(excuses, spot.line, spot.column, or_deprecated=is_source)
    ]


def _level(rule: Rule, spot: Spot, project: Project) -> Level:
    if spot.untested_method:
        return project.index.configuration.settings.findings.untested_method
    return "note" if spot.is_slight else rule.level
