"""What `strew init` detected, as text."""

import textwrap
from collections import Counter

from strew_server.output.terminal import Cell, Screen, Styled
from strew_server.output.wording import plural
from strew_server.project.build_root import part_note
from strew_server.project.project import Project
from strew_server.setup.survey import Survey, has_settings

_MOST_ROOTS = 5
_LIBRARIES_WIDTH = 60


def write_survey(screen: Screen, project: Project, survey: Survey) -> None:
    counts = project.index.counts
    build = ", ".join(survey.build_tools) or "no build file"
    requirements = "not given, so R2 has no value"
    if project.requirements:
        requirements = f"{project.requirements:,}"
    elif survey.requirement_files:
        requirements = f"not given; they may be in {survey.requirement_files}"
    libraries = ", ".join(name for name, _ in survey.frameworks.most_common())
    facts = {
        "Build": [f"{build}; {plural(survey.modules, 'module')}"],
        "Source": _roots(survey.source_roots),
        "Tests": _roots(survey.test_roots),
        "Libraries": textwrap.wrap(libraries or "none", _LIBRARIES_WIDTH),
        "Counted": [
            f"{plural(counts.sloc, 'source line')}, {plural(counts.test_cases, 'test case')}, "
            f"{plural(counts.assertions, 'assertion')}"
        ],
        "Left out": [
            f"{plural(files, 'file')}: {reason}" for reason, files in survey.left_out.most_common()
        ],
        "Not measured": [
            f"{each.language} {'source' if each.kind == 'source' else 'tests'}: "
            f"{plural(each.lines, 'line')} in {plural(each.files, 'file')}"
            for each in survey.not_measured
        ],
        "Requirements": [requirements],
        "Baseline": [project.baseline.name if has_settings(project) else survey.baseline],
    }
    rows: list[list[Cell]] = [
        [Styled("" if position else label, "dim"), line]
        for label, lines in facts.items()
        for position, line in enumerate(lines)
    ]
    screen.heading(f"Detected in {project.root.name}")
    screen.table(rows, "<<")
    for doubt in (*project.omissions(), part_note(project.root)):
        screen.paragraph(doubt, bullet="- ")


def _roots(roots: Counter[str]) -> list[str]:
    lines = [f"{root} ({plural(files, 'file')})" for root, files in roots.most_common(_MOST_ROOTS)]
    if len(roots) > _MOST_ROOTS:
        lines.append(f"and {plural(len(roots) - _MOST_ROOTS, 'folder', 'more')}")
    return lines or ["none found"]
