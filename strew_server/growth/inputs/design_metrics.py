"""Table IV of the GLM paper: thirteen design metrics of a group of source files."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import msgspec

from strew_server.java.design import StatementCounts, count_statements
from strew_server.java.shapes import CONSTRUCTOR, STATIC_INITIALISER
from strew_server.project.classes import read_classes
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile
from strew_server.store.cache import Cache, code_fingerprint
from strew_server.store.extraction import Extracted, Extractor, Progress, extract
from strew_server.store.fact_store import grammar_fingerprint


def measure_design(
    index: Index,
    groups: Mapping[str, Sequence[MeasuredFile]],
    cache: Cache,
    progress: Progress | None = None,
) -> dict[str, dict[str, float]]:
    """For each group, the metrics by the paper's abbreviations."""
    paths = sorted({file.path for files in groups.values() for file in files})
    extractor = Extractor(f"design {code_fingerprint('java')} {grammar_fingerprint()} ", _encoded)
    counts = {
        path: msgspec.msgpack.decode(result.encoded, type=StatementCounts)
        for path, result in extract(index.tree, paths, extractor, cache, progress).items()
        if isinstance(result, Extracted)
    }
    complexities: dict[str, list[int]] = defaultdict(list)
    for node in read_classes(index, paths, cache, progress):
        # Class metrics see a class as compiled, with members that nobody wrote.
        complexities[node.path] += [
            method.complexity
            for method in node.shape.methods
            if method.parameters or method.name not in (CONSTRUCTOR, STATIC_INITIALISER)
        ]
    return {
        name: _metrics(
            files,
            [counts[file.path] for file in files if file.path in counts],
            [value for file in files for value in complexities[file.path]],
        )
        for name, files in groups.items()
    }


def _metrics(
    files: Sequence[MeasuredFile], counts: list[StatementCounts], complexities: list[int]
) -> dict[str, float]:
    def total(field: str) -> int:
        return sum(getattr(each, field) for each in counts)

    classes, methods = sum(file.classes for file in files), len(complexities)
    statements = total("statements")
    return {
        "Fl": len(files),
        "Ln": sum(file.code_lines for file in files),
        "St": statements,
        "Br": 100 * total("branches") / max(statements, 1),
        "Ca": total("calls"),
        "Cm": 100 * total("comment_lines") / max(total("lines"), 1),
        "Cl": classes,
        "Me/Cl": methods / max(classes, 1),
        "St/Me": total("in_methods") / max(methods, 1),
        "MCx": max(complexities, default=0),
        "MDp": max((each.max_depth for each in counts), default=0),
        "ADp": total("depth_sum") / max(statements, 1),
        "ACx": sum(complexities) / max(methods, 1),
    }


def _encoded(data: bytes) -> bytes:
    return msgspec.msgpack.encode(count_statements(data))
