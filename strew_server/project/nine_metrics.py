"""The STREW authors' later suite, four of whose nine metrics compare the tests' design."""

from collections import Counter

from strew_server.program.class_graph import depth_of_inheritance, users_of
from strew_server.project.classes import read_classes
from strew_server.project.project import Project
from strew_server.store.cache import Cache


def nine_metric_values(project: Project, cache: Cache) -> dict[str, float | None]:
    """SM1 to SM8, None where undefined, and SM9 as SLOC, for a baseline to divide by its least.

    SM5 to SM8 are the tests' sum over the source's: of cyclomatic complexity, CBO, DIT and WMC.
    """
    counts = project.index.counts
    test, source = _design_sums(project, cache)
    return {
        "SM1": _ratio(counts.assertions, counts.sloc),
        "SM2": _ratio(counts.test_cases, counts.sloc),
        "SM3": _ratio(counts.assertions, counts.test_cases),
        "SM4": _ratio(counts.tloc * counts.source_classes, counts.sloc * counts.test_classes),
        "SM5": _ratio(test["cc"], source["cc"]),
        "SM6": _ratio(test["cbo"], source["cbo"]),
        "SM7": _ratio(test["dit"], source["dit"]),
        "SM8": _ratio(test["wmc"], source["wmc"]),
        "SM9": float(counts.sloc),
    }


def _design_sums(project: Project, cache: Cache) -> tuple[Counter[str], Counter[str]]:
    """Tests are not counted as users of the source, or writing one would raise both sums."""
    kinds = {file.path: file.kind for file in project.index.files()}
    classes = read_classes(project.index, sorted(kinds), cache)
    sums: dict[str, Counter[str]] = {"test": Counter(), "source": Counter()}
    for kind, total in sums.items():
        group = [node for node in classes if kinds[node.path] == kind]
        users = users_of(group)
        for node in group:
            total["cc"] += sum(method.complexity for method in node.shape.methods)
            total["wmc"] += len(node.shape.methods)
            if not node.shape.is_anonymous:
                total["cbo"] += len(node.uses | users[node])
                total["dit"] += depth_of_inheritance(node)
    return sums["test"], sums["source"]


def _ratio(numerator: int, denominator: int) -> float | None:
    return numerator / denominator if denominator else None
