"""Long jobs on saved files. Each has a process to itself, so the numerical libraries go with it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from strew_server.errors import InputError
from strew_server.lsp.analysis.session import users_cache
from strew_server.lsp.analysis.values import Address
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach


@dataclass(frozen=True, slots=True)
class Ranked:
    files: dict[str, dict[str, Any]]
    """By path, the riskiest first."""
    packages: list[dict[str, Any]]
    """Those that are flagged as fault-prone."""
    notes: list[str]


def rank(address: Address) -> Ranked:
    from strew_server.risk.ranking import rank_project

    try:
        project = open_project(address.folder, users_cache()).with_reports()
        ranking = rank_project(project, users_cache(), reach=measure_reach(project))
    except InputError as error:
        return Ranked({}, [], [str(error)])
    files = {
        file.path: {
            "path": file.path,
            "uri": address.uri_of(file.path),
            "rank": file.rank,
            "score": file.score,
            "reasons": ", ".join(file.reasons),
        }
        for file in ranking.files
    }
    packages = [
        {
            "name": package.name,
            "uri": address.uri_of(package.path),
            "probability": package.probability,
            "reasons": ", ".join(package.reasons),
            "caveat": ranking.package_record,
        }
        for package in ranking.fault_prone_packages
        if package.flag
    ]
    return Ranked(files, packages, ranking.warnings)


def report(folder: Path) -> str:
    from strew_server.report.joining import report_page

    return report_page(folder, users_cache())


def forecast(path: Path) -> dict[str, Any]:
    from strew_server.growth.inputs.histories import assess_growth
    from strew_server.growth.views.outline import growth_parts
    from strew_server.growth.views.sections import growth_section
    from strew_server.growth.views.to_json import growth_json
    from strew_server.output.outline import write_parts
    from strew_server.output.page import render_page
    from strew_server.output.terminal import Screen

    growth = assess_growth(path, users_cache())
    screen = Screen()
    write_parts(screen, growth_parts(growth))
    page = render_page(path.name, [growth_section(growth)])
    return {"report": growth_json(growth), "text": screen.text(), "html": page}
