"""What a check counted, and what it did not."""

from collections import Counter
from collections.abc import Sequence

from strew_server.metrics.counts import Counts
from strew_server.output.wording import plural
from strew_server.project.index import Index
from strew_server.project.languages import not_measured, tests_by_language
from strew_server.project.left_out import LeftOut, left_out
from strew_server.store.trees import Folder


def scope_sentences(index: Index, mentions_flag: bool = True) -> list[str]:
    return [*filter(None, [languages_sentence(index)]), *omission_sentences(index, mentions_flag)]


def omission_sentences(index: Index, mentions_flag: bool = True) -> list[str]:
    sentences = [
        _idle_tests(index.counts),
        _not_measured(index),
        _read_from_git(index),
        _left_out(left_out(index), mentions_flag),
    ]
    return [each for each in sentences if each]


def languages_sentence(index: Index) -> str:
    languages = tests_by_language(index)
    if set(languages) <= {"Java"}:
        return ""
    parts = (f"{counts.test_cases:,} in {name}" for name, counts in languages.items())
    return f"Test cases: {', '.join(parts)}."


def _idle_tests(counts: Counts) -> str:
    kinds = (
        (counts.disabled_tests, "disabled"),
        (counts.placeholder_tests, "with nothing but fail()"),
        (counts.never_run_tests, "in an inner class without @Nested, which never runs"),
    )
    parts = [f"{count:,} {words}" for count, words in kinds if count]
    return f"Tests that do not count: {', '.join(parts)}." if parts else ""


def _not_measured(index: Index) -> str:
    parts = [
        f"{plural(each.lines, 'line')} of {each.language} "
        f"{'source' if each.kind == 'source' else 'tests'} in {plural(each.files, 'file')}"
        for each in not_measured(index)
    ]
    return f"Not measured: {', '.join(parts)}." if parts else ""


def _read_from_git(index: Index) -> str:
    absent = index.tree.in_git if isinstance(index.tree, Folder) else ()
    files = sum(bool(index.file(path)) for path in absent)
    said = f"Read from git: {plural(files, 'file')} that the sparse checkout leaves out."
    return said if files else ""


def _left_out(files: Sequence[LeftOut], mentions_flag: bool) -> str:
    if not files:
        return ""
    reasons = Counter(each.reason for each in files).most_common()
    parts = [f"{count:,} {reason}" if len(reasons) > 1 else reason for reason, count in reasons]
    flag = " --left-out lists each." if mentions_flag else ""
    return f"Left out: {plural(len(files), 'file')} ({', '.join(parts)}).{flag}"
