"""Tables of past projects: their ratios, their outcomes, or where their code is."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from strew_server.calibration.inputs.manifest import Entry, checked_entry
from strew_server.calibration.models.observations import Observation, Outcome
from strew_server.errors import InputError
from strew_server.files.junit import read_run
from strew_server.files.pit import read_mutations
from strew_server.files.table import Column, Table, name_key, read_table
from strew_server.metrics.counts import Counts
from strew_server.metrics.ratios import RATIOS
from strew_server.metrics.strength_inputs import COVERAGE, REACH, REACHABLE, Lines, reach_values
from strew_server.metrics.suites import METRICS, SIZE_METRIC

_LARGEST_VALUE = 1e12
_NAME = ("project", "name", "project name", "module", "release", "tag", "program")
_REPOSITORY = ("repository", "repo", "folder", "path")
_COUNTS = {
    "failures": ("failures", "failed", "failure count", "failed cases", "failed tests"),
    "cases": ("cases", "black-box cases", "total cases", "tests run"),
    "defects": ("defects", "bugs", "post-release defects", "defect count"),
    "requirements": ("requirements",),
    "faults_seeded": ("faults_seeded", "mutations", "mutants", "total mutations"),
    "faults_caught": ("faults_caught", "killed", "mutations killed", "mutants killed"),
}
_TEXTS = {
    "author": ("author", "developer"),
    "group": ("group",),
    "junit_xml": ("junit_xml", "junit"),
    "mutations_xml": ("mutations_xml",),
    "revision": ("revision", "commit", "tag"),
}
_CODE_COUNTS = sorted({n for r in RATIOS.values() for n in (r.numerator, r.denominator)})
_REACH_COUNTS = ("reached_lines", "unreached_lines", "unknown_lines")
_SHARES = (REACH, REACHABLE, COVERAGE)
_YES_AND_NO = {"yes": True, "y": True, "true": True, "1": True} | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_SUMMARY_ROWS = frozenset(
    {"total", "totals", "grandtotal", "subtotal", "sum", "mean", "average", "avg", "median"}
    | {"stddev", "stdev", "standarddeviation", "summe", "mittelwert", "moyenne", "promedio"}
)


def read_project_table(path: Path) -> Table:
    table = read_table(path, [*_NAME, *_REPOSITORY, *METRICS, *_COUNTS])
    if not table.rows:
        raise InputError(f"{path} has a header but no rows. Add a row for each project.")
    return table


def names_repositories(table: Table) -> bool:
    """Whether the table says where code is, rather than what it measures."""
    return bool(table.find_all(*_REPOSITORY)) and not table.find_all(*METRICS, "tloc")


def read_entries(table: Table, folder: Path) -> list[Entry]:
    """Each row's name and outcome. Paths in it are relative to `folder`."""
    columns: dict[str, Sequence[Any]] = {}
    for key, aliases in _COUNTS.items():
        if column := table.find(*aliases):
            columns[key] = _bounded(column, column.optional_counts())
    for key, aliases in {**_TEXTS, "repository": _REPOSITORY}.items():
        if column := table.find(*aliases):
            columns[key] = [text or None for text in column.texts]
    if column := table.find("successful", "success"):
        columns["successful"] = _yes_or_no(column)
    if "repository" not in columns or table.find("project", "name"):
        columns["name"] = _names(table)
    return [
        checked_entry(
            Entry(**{key: cells[at] for key, cells in columns.items() if cells[at] is not None}),
            table.where(at),
            folder,
        )
        for at in range(len(table.rows))
    ]


def read_outcomes(path: Path) -> tuple[list[Entry], list[str]]:
    """A table of how named projects turned out, with the reader's notes."""
    table = read_project_table(path)
    table.require(*_NAME)
    entries = read_entries(table, path.parent)
    others = ("successful", "success", "junit_xml", "junit", "mutations_xml", "author")
    if not table.find_all(*(alias for each in _COUNTS.values() for alias in each), *others):
        table.require(*_COUNTS["failures"], *_COUNTS["defects"])
    return entries, table.notes + unused_columns(table)


def read_observations(table: Table, entries: list[Entry]) -> list[Observation]:
    """The rows of a table of ratios, or of the counts that they are made of."""
    ratios = {
        name: _bounded(column, column.optional_numbers())
        for name in METRICS
        if (column := table.find(name))
    }
    counts = {
        name: _bounded(column, column.optional_counts())
        for name in _CODE_COUNTS
        if (column := table.find(name))
    }
    for name, ratio in RATIOS.items():
        if name not in ratios and {ratio.numerator, ratio.denominator} <= counts.keys():
            terms = zip(counts[ratio.numerator], counts[ratio.denominator], strict=True)
            ratios[name] = [
                top / under if under and top is not None else None for top, under in terms
            ]
    if not ratios:
        raise InputError(
            f"{table.source} has none of the columns R1 to R7, and no column 'repository'. "
            "Add them, or give this table as --outcomes beside the projects' folders."
        )
    ratios |= _reach(table)
    sizes = counts.get("sloc", [None] * len(entries))
    if "SM1" in ratios:
        ratios.setdefault(SIZE_METRIC, sizes)
    return [
        Observation(
            entry.name,
            {name: cells[at] for name, cells in ratios.items()},
            outcome_of(entry),
            entry.group,
            sizes[at],
        )
        for at, entry in enumerate(entries)
    ]


def outcome_of(entry: Entry) -> Outcome:
    failures, cases = entry.failures, entry.cases
    if entry.junit_xml:
        run = read_run([Path(entry.junit_xml)])
        failures, cases = run.failures, run.cases
    seeded, caught = entry.faults_seeded, entry.faults_caught
    if entry.mutations_xml:
        mutations = read_mutations(Path(entry.mutations_xml))
        seeded, caught = mutations.seeded, mutations.caught
    return Outcome(failures, cases, entry.defects, entry.successful, seeded, caught)


def unused_columns(table: Table) -> list[str]:
    """A note on them, since a misspelt name would otherwise drop its column in silence."""
    groups = [_NAME, _REPOSITORY, *_COUNTS.values(), *_TEXTS.values(), ("successful", "success")]
    groups += [(name,) for name in (*METRICS, *Counts.__struct_fields__, *_SHARES, *_REACH_COUNTS)]
    used = {column.position for aliases in groups for column in table.find_all(*aliases)}
    unused = [column.name for column in table.columns if column.position not in used]
    return [f"{table.source}: not used: column {', '.join(unused)}."] if unused else []


def _reach(table: Table) -> dict[str, Sequence[float | None]]:
    """From the lines that `strew check` gives, or as the shares that `--measurements` writes."""
    shares = {name: _shares(column) for name in _SHARES if (column := table.find(name))}
    if table.find_all(*_REACH_COUNTS):
        lines = zip(*(table.require(name).optional_counts() for name in _REACH_COUNTS), strict=True)
        rows = [reach_values(None if None in row else Lines(*row)) for row in lines]
        shares |= {name: [row[name] for row in rows] for name in (REACH, REACHABLE)}
    return shares


def _shares(column: Column) -> Sequence[float | None]:
    shares = _bounded(column, column.optional_numbers())
    for at, share in enumerate(shares):
        if share and share > 1:
            raise column.error(at, f"'{column.texts[at]}' is over 1. Give a share, as 0.75.")
    return shares


def _names(table: Table) -> list[str]:
    column = table.find(*_NAME)
    texts = column.texts if column else [""] * len(table.rows)
    for at, text in enumerate(texts):
        if column and name_key(text) in _SUMMARY_ROWS:
            raise column.error(at, f"'{text}' looks like a summary, not a project. Remove it.")
    return [text or f"row {number}" for text, number in zip(texts, table.row_numbers, strict=True)]


def _bounded(column: Column, values: Sequence[float | None]) -> Sequence[float | None]:
    for at, value in enumerate(values):
        if value and not 1 / _LARGEST_VALUE <= value <= _LARGEST_VALUE:
            problem = "negative" if value < 0 else "out of all range"
            raise column.error(at, f"'{column.texts[at]}' is {problem}. Correct that cell.")
    return values


def _yes_or_no(column: Column) -> list[bool | None]:
    for at, text in enumerate(column.texts):
        if text and text.lower() not in _YES_AND_NO:
            raise column.error(at, f"'{text}' is neither yes nor no. Write one of those.")
    return [_YES_AND_NO.get(text.lower()) for text in column.texts]
