"""What a check can show beyond the seven ratios, when the command line asks for it."""

import posixpath
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import Struct

from strew_server.metrics.assessment import NineMetricAssessment, assess_nine_metrics
from strew_server.metrics.measured import Covered, MethodRun, RunResults
from strew_server.metrics.suites import SuiteName
from strew_server.project.index import Index
from strew_server.project.project import Project
from strew_server.store.cache import Cache

if TYPE_CHECKING:
    from strew_server.check.models.agreement import Agreement
    from strew_server.program.reach.answer import Reach


class Extras(Struct, frozen=True):
    run: RunResults | None = None
    coverage: Mapping[str, Covered] | None = None
    nine_metrics: NineMetricAssessment | None = None
    coverage_notes: tuple[str, ...] = ()
    agreement: "Agreement | None" = None


def check_extras(
    project: Project,
    cache: Cache,
    junit_xml: list[Path] | None = None,
    coverage: list[Path] | None = None,
    suite: SuiteName = "seven",
    reach: "Reach | None" = None,
) -> Extras:
    """A plain check pays for no import here."""
    run = covered = nine_metrics = agreed = None
    notes: list[str] = []
    if junit_xml:
        from strew_server.files.junit import read_run

        run = read_run(junit_xml)
    if coverage:
        from strew_server.check.models.agreement import agreement
        from strew_server.files.jacoco import read_coverage

        methods: list[MethodRun] = []
        covered = read_coverage(coverage, notes, methods if reach else None)
        if reach and methods:
            agreed = agreement(reach, methods, _by_jacoco_name(project.index))
        elif reach:
            notes.append("To compare it with reach, give JaCoCo's XML report, which lists methods.")
    if suite == "nine":
        from strew_server.project.nine_metrics import nine_metric_values

        nine_metrics = assess_nine_metrics(nine_metric_values(project, cache), project.baseline)
    return Extras(run, covered, nine_metrics, tuple(notes), agreed)


def _by_jacoco_name(index: Index) -> dict[str, str]:
    """A name that two modules share could be either's, so it is left out."""
    names = {
        file.path: posixpath.join(*file.package.split("."), posixpath.basename(file.path))
        for file in index.files()
        if file.kind == "source"
    }
    uses = Counter(names.values())
    return {name: path for path, name in names.items() if uses[name] == 1}
