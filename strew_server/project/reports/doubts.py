"""Why a report, or a part of one, is not believed, in words."""

from collections.abc import Collection, Mapping
from typing import Literal

from strew_server.output.wording import plural

Doubt = Literal["misfit", "unsure", "absent", "silent"]
AGAIN = "Run the tests again."
_NOTES: dict[Doubt, str] = {
    "misfit": "JaCoCo's lines do not fit {}, so the source decides there.",
    "unsure": "It is not known which text of {} was run. " + AGAIN,
    "absent": "The last run seems to lack {}: the source decides what that tests.",
    "silent": "JaCoCo saw nothing of {} run, which strew doubts. Check its agent's excludes.",
}


def passed_over(path: str, why: str, remedy: str = AGAIN) -> str:
    return f"Passed over {path}, which {why}. {remedy}"


def notes_on(doubts: Mapping[str, Doubt]) -> list[str]:
    """One for each kind. `doubts` is by path."""
    paths = {kind: [path for path in doubts if doubts[path] == kind] for kind in _NOTES}
    return [note.format(_named(paths[kind])) for kind, note in _NOTES.items() if paths[kind]]


def _named(paths: Collection[str]) -> str:
    more = f" and {plural(len(paths) - 1, 'file', 'more')}" if len(paths) > 1 else ""
    return min(paths).rpartition("/")[2] + more
