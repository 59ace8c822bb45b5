"""The page's table of modules, packages or classes."""

from strew_server.check.result import CheckReport
from strew_server.check.views import reach_wording
from strew_server.output import estimates
from strew_server.output.page import render
from strew_server.project.units import Grouping, Unit


def unit_table(report: CheckReport, grouping: Grouping, units: list[Unit], most: int) -> str:
    baseline = report.project.baseline
    rows = [(unit, unit.assess(baseline), unit.color(baseline)) for unit in units]
    names = ["R1", "R3", "R4", "R6" if grouping == "class" else "R5"]
    if report.reach:
        names = names[:3] if grouping == "module" else []
    return render(
        "units.html",
        root=report.project.root,
        grouping=grouping,
        rows=rows,
        most=most,
        whole=report.assessment,
        reach=report.reach,
        names=names,
        has_estimates=any(each.test_strength or each.fault_prone for _, each, _ in rows),
        estimates=estimates,
        words=reach_wording,
    )
