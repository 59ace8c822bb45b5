"""The Markov model's results as text, JSON, CSV and a Graphviz graph."""

import json

from strew_server.architecture.analysis import Analysis
from strew_server.architecture.models.derivation import END, START
from strew_server.architecture.models.markov import ModuleResult
from strew_server.output.csv_text import csv_text
from strew_server.output.json_text import SCHEMA_VERSION
from strew_server.output.outline import write_notes
from strew_server.output.terminal import Screen, Styled, printable
from strew_server.output.wording import short_names
from strew_server.risk.package_indices import INDEX_MEANING

COLUMN_KEY = (
    "Visits are those of a run without a failure. Sensitivity is how much the system's figure "
    "moves for each unit of the module's."
)


def architecture_json(analysis: Analysis) -> dict[str, object]:
    architecture = analysis.architecture
    return {
        "schema": SCHEMA_VERSION,
        "reliability": analysis.solution.reliability,
        "reliability_before": analysis.before.reliability if analysis.before else None,
        "derived": analysis.indexed is not None,
        "start": str(architecture.start),
        "end": str(architecture.end),
        "modules": [
            {
                "name": each.name,
                "reliability": each.reliability,
                "visits": each.visits,
                "sensitivity": each.sensitivity,
                "if_perfect": each.if_perfect,
            }
            for each in real_modules(analysis)
        ],
        "transfers": [
            {
                "from": str(e.source),
                "to": str(e.target),
                "probability": e.probability,
                "returns": e.returns,
            }
            for e in architecture.flow()
        ],
        "warnings": warnings_of(analysis),
    }


def architecture_csv(analysis: Analysis) -> str:
    return csv_text(
        ("name", "reliability", "visits", "sensitivity", "if_perfect"),
        (
            (m.name, m.reliability, m.visits, m.sensitivity, m.if_perfect)
            for m in real_modules(analysis)
        ),
    )


def architecture_dot(analysis: Analysis) -> str:
    lines = ["digraph architecture {", "  node [shape=box, style=rounded];"]
    for name, value in analysis.architecture.reliabilities.items():
        lines.append(f'  {_quoted(name)} [label="\\N\\n{value:.4g}"];')
    for each in analysis.architecture.flow():
        style = ", dir=both, style=dashed" * each.returns
        edge = f"{_quoted(str(each.source))} -> {_quoted(str(each.target))}"
        lines.append(f'  {edge} [label="{each.probability:.3g}"{style}];')
    return "\n".join([*lines, "}", ""])


def write_architecture(screen: Screen, analysis: Analysis, top: int) -> None:
    screen.line(Styled(headline(analysis), "bold"))
    for sentence in summary(analysis):
        screen.paragraph(sentence)
    modules = real_modules(analysis)
    names = short_names([each.name for each in modules])
    shown = f"{top:,} of {len(modules):,}, " * (top < len(modules))
    screen.heading("Modules", f"{shown}the most sensitive first")
    rows = [[names[each.name], *module_cells(each, analysis)] for each in modules[:top]]
    screen.table(rows, "<>>>>", module_header(analysis))
    screen.paragraph(COLUMN_KEY, "dim")
    write_notes(screen, caveats(analysis))


def real_modules(analysis: Analysis) -> list[ModuleResult]:
    """Without the virtual start and end of a derived model."""
    return [each for each in analysis.solution.modules if each.name not in (START, END)]


def headline(analysis: Analysis) -> str:
    name = "System reliability index" if analysis.indexed else "System reliability"
    return f"{name} {analysis.solution.reliability:.{_digits(analysis)}g}"


def module_header(analysis: Analysis) -> tuple[str, ...]:
    first = ("Package", "Index") if analysis.indexed else ("Module", "Reliability")
    return (*first, "Visits", "Sensitivity", "System if perfect")


def module_cells(module: ModuleResult, analysis: Analysis) -> list[str]:
    digits = _digits(analysis)
    perfect = "" if module.if_perfect is None else f"{module.if_perfect:.{digits}f}"
    return [
        f"{module.reliability:.{digits}f}",
        f"{module.visits:,.3f}",
        f"{module.sensitivity:.4f}",
        perfect,
    ]


def summary(analysis: Analysis) -> list[str]:
    sentences, digits = [], _digits(analysis)
    if analysis.before:
        before = analysis.before.reliability
        change = analysis.solution.reliability - before
        sentences.append(
            f"Without the what-if changes it is {before:.{digits}g}: they add {change:+.{digits}f}."
        )
    best = max(analysis.solution.modules, key=lambda each: each.if_perfect or 0)
    if best.if_perfect:
        # Where the flow and the figures are both guessed, this is a finding and no advice.
        lead = (
            f"{best.name} holds it down most" if analysis.indexed else f"Improve {best.name} first"
        )
        sentences.append(f"{lead}: if it never failed, that would be {best.if_perfect:.{digits}g}.")
    return sentences


def warnings_of(analysis: Analysis) -> list[str]:
    idle = [each.name for each in analysis.solution.modules if not each.visits]
    more = f" and {len(idle) - 5:,} more" * (len(idle) > 5)
    unreached = f"No run reaches {', '.join(idle[:5])}{more}, so the figure leaves that out."
    return analysis.warnings + [unreached] * bool(idle)


def caveats(analysis: Analysis) -> list[str]:
    if analysis.indexed is None:
        return warnings_of(analysis)
    origin = f"The indices come from networks trained on {analysis.indexed.networks.trained_on}."
    return [origin, *warnings_of(analysis), INDEX_MEANING]


def _digits(analysis: Analysis) -> int:
    """A user's own reliabilities may have many nines, but an index is rough."""
    return 3 if analysis.indexed else 6


def _quoted(name: str) -> str:
    return json.dumps(printable(name), ensure_ascii=False)
