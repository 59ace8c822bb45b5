"""The last test run, from the JUnit reports that were found.

Maven leaves the reports of earlier runs where they are, even those of classes that are gone.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from strew_server.errors import InputError
from strew_server.files.junit import read_run
from strew_server.files.text import read_bytes
from strew_server.output.wording import plural
from strew_server.project.index import Index
from strew_server.project.layout import ROOT_MODULE
from strew_server.project.reports.doubts import passed_over
from strew_server.project.reports.found import Outcomes
from strew_server.project.reports.places import Report
from strew_server.project.reports.times import last_edit, written_at

_CLASS_NAME = re.compile(rb"""\bclassname=["']([^"'$]+)""")
_NAMED_AFTER = re.compile(r"(?:.*/)?TEST-((?:[a-z_]\w*\.)+[A-Z]\w*)(?:[$-].*)?\.xml")


def last_outcomes(root: Path, files: list[Report], index: Index) -> Outcomes:
    declared = {name for entry in index.state.entries.values() for name in entry.declares}
    own = [
        e for e in files if not (named := _NAMED_AFTER.fullmatch(e.path)) or named[1] in declared
    ]
    if not own:
        return Outcomes(notes=(passed_over(_folder(files[0]), "is of other tests"),))
    last = _of_the_last_run(root, own, index)
    folders = {_folder(e) for e in last if e.module is not None}
    folders -= {_folder(e) for e in set(files) - set(last)}
    # Only a whole folder shows the traces of a crash.
    places = [*folders, *(e.path for e in last if _folder(e) not in folders)]
    try:
        run = read_run([root / each for each in sorted(places)])
    except InputError as error:
        return Outcomes(notes=(f"Passed over the tests' results: {_within(root, str(error))}",))
    warnings = [_within(root, each) for each in run.warnings]
    if earlier := set(own) - set(last):
        count = plural(len(earlier), "report")
        warnings.append(f"It leaves out {count} from before the last edit.")
    # A run of the whole suite would have written these again.
    is_partial = not set(map(_folder, earlier)).isdisjoint(map(_folder, last))
    run = replace(run, warnings=tuple(warnings), is_whole=run.is_whole and not is_partial)
    return Outcomes(run, max(e.time_ns for e in last) / 1e9)


def classes_in(root: Path, files: Iterable[Report]) -> set[str]:
    """The top-level classes whose cases these reports list."""
    names: set[str] = set()
    for each in files:
        with suppress(InputError):
            found = set(_CLASS_NAME.findall(read_bytes(root / each.path)))
            names.update(name.decode(errors="replace") for name in found)
        if named := _NAMED_AFTER.fullmatch(each.path):
            names.add(named[1])
    return names


def _of_the_last_run(root: Path, files: list[Report], index: Index) -> list[Report]:
    times: defaultdict[str | None, list[int]] = defaultdict(list)
    for path, entry in index.state.entries.items():
        times["" if entry.module == ROOT_MODULE else entry.module].append(written_at(root, path))
    newest: defaultdict[str | None, int] = defaultdict(int)
    for each in files:
        newest[each.module] = max(newest[each.module], each.time_ns)
    edits = {module: last_edit(times[module], time) for module, time in newest.items()}
    return [each for each in files if each.time_ns >= edits[each.module]]


def _folder(report: Report) -> str:
    return report.path.rpartition("/")[0]


def _within(root: Path, message: str) -> str:
    return message.replace(str(root / "_")[:-1], "")
