"""Risky packages and their backtest, as text and JSON."""

from collections.abc import Sequence

from msgspec import structs

from strew_server.output.terminal import Cell, Screen, Styled
from strew_server.output.wording import plural, short_names
from strew_server.risk.models.discriminant import PackageTrial, record_of
from strew_server.risk.ranking import Ranking


def packages_json(ranking: Ranking) -> dict[str, object]:
    record = ranking.package_figures
    return {
        "fault_prone_packages": [
            {"name": e.name, "probability": e.probability, "flag": e.flag, "reasons": e.reasons}
            for e in ranking.fault_prone_packages
        ],
        "package_record": structs.asdict(record) if record else None,
    }


def write_packages(screen: Screen, ranking: Ranking, top: int) -> None:
    flagged = [each for each in ranking.fault_prone_packages if each.flag]
    screen.heading("Risky packages", package_basis(ranking))
    names = short_names([each.name for each in ranking.fault_prone_packages])
    rows: list[list[Cell]] = [
        [probability(each.probability), Styled(names[each.name], "bold"), ", ".join(each.reasons)]
        for each in flagged[:top]
    ]
    if rows:
        screen.table(rows, "><<")
    if len(flagged) > top:
        screen.paragraph(f"and {len(flagged) - top:,} more: see them with --top N.", "dim")
    screen.paragraph(ranking.package_record, "dim")


def package_basis(ranking: Ranking) -> str:
    packages = ranking.fault_prone_packages
    inputs = "size and history" if ranking.commits else "the code alone"
    return f"{sum(each.flag for each in packages) or 'none'} of {len(packages):,}, by {inputs}"


def probability(value: float) -> str:
    """Rounding must not make a certainty."""
    return f"{min(max(value, 0.01), 0.99):.2f}"


def package_verdict(trials: Sequence[PackageTrial]) -> str:
    record = record_of(trials, "")
    return (
        f"The flag for packages had an AUC of {record.auc:.3f} (size alone {record.size_auc:.3f}) "
        f"and a balanced accuracy of {record.balanced_accuracy:.2f} "
        f"({record.size_balanced_accuracy:.2f}), over {plural(len(trials), 'release')}."
    )
