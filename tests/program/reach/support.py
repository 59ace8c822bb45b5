"""Small synthetic programs. A method's name says what the tests should make of it."""

import re
import textwrap

from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache
from tests.support import write_files

HEADER = "package app; import java.util.*; import java.util.function.*;\n"
TEST_HEADER = f"{HEADER}import org.junit.jupiter.api.*;\n"
_STATUSES = {"yes": "reached", "no": "unreached", "maybe": "unknown"}
_VERDICTS = {"likely": ("unknown", False), "unlikely": ("unknown", True)}


def program(source, test="", tests="", more="", imports=""):
    """`test` is the body of one test case, and `tests` is whole classes."""
    case = f"class AppTest {{ @Test void runs() throws Exception {{ {test} }} }}" if test else ""
    return (
        f"--- src/main/java/app/App.java\n{HEADER}{imports}{textwrap.dedent(source)}\n"
        f"--- src/test/java/app/AppTest.java\n{TEST_HEADER}{imports}{case}"
        f"{textwrap.dedent(tests)}\n{textwrap.dedent(more)}"
    )


def reach_of(folder, description):
    return measure_reach(open_project(write_files(folder, description), Cache(), with_shapes=True))


def check(folder, *parts, **named):
    """A method after `/*yes*/`, `/*no*/` or `/*maybe*/` must have that status.

    One after `/*likely*/` or `/*unlikely*/` is unknown, and only the second is called untested.
    One after `/*unused*/` is among those that nothing uses.
    """
    reach = reach_of(folder, program(*parts, **named))
    expected, found = {}, {}
    for path in reach.paths:
        lines = (folder / path).read_text().split("\n")
        for method in reach.methods(path):
            before = lines[method.name_line][: method.name_column]
            if mark := re.search(r"/\*(\w+)\*/ ?$", before):
                key = f"{method.class_name}.{method.name}{method.parameters}"
                if mark[1] == "unused":
                    expected[key], found[key] = True, method.is_unused
                    continue
                expected[key] = _STATUSES.get(mark[1]) or _VERDICTS[mark[1]]
                is_a_verdict = mark[1] in _VERDICTS
                found[key] = (method.status, method.untested) if is_a_verdict else method.status
        marks = sum(len(re.findall(r"/\*\w+\*/", line)) for line in lines)
        assert marks <= len(expected), "a marked method was not listed"
    assert expected
    assert found == expected, {key: found[key] for key in found if found[key] != expected[key]}
    return reach


def method_named(reach, name):
    (found,) = (m for path in reach.paths for m in reach.methods(path) if m.name == name)
    return found
