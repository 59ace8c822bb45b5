"""A test to fill in for one method. It counts for nothing until it is written."""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING

from strew_server.check.advice.new_test import Framework, framework_for, new_test
from strew_server.java.analysis import ParsedFile, parse_file
from strew_server.java.declarations import class_nodes, members_of
from strew_server.java.facts import Flaw
from strew_server.program.symbols import simple_name
from strew_server.project.index import Index
from strew_server.project.measures import MeasuredFile
from strew_server.store.trees import Folder

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Method

Insertion = tuple[int, int, str]
"""A line and a column of code points, both from 0, and the text to put there."""
_SAMPLE_VALUES = {
    **dict.fromkeys(("int", "short", "byte", "Integer"), "0"),
    "long": "0L",
    "Long": "0L",
    "float": "0f",
    "double": "0.0",
    "Double": "0.0",
    "boolean": "false",
    "Boolean": "false",
    "char": "'a'",
    "String": '""',
}


@dataclass(frozen=True, slots=True)
class Stub:
    name: str
    """Of the test class."""
    path: str
    text: str | None
    """The whole of a new file. None where the test goes into one that is there."""
    insertions: tuple[Insertion, ...] = ()


def stub_for(index: Index, method: "Method", read: Callable[[str], bytes]) -> Stub | None:
    """None where the method's file no longer counts, or its test file is absent or broken."""
    file = index.file(method.path)
    if file is None:
        return None
    owner = method.class_name.removeprefix(f"{file.package}.")
    top_level = owner.partition(".")[0]
    name = "constructor" if method.is_constructor else method.name
    body = _body(method, owner)
    test = _namesake(index, file, top_level)
    if test is None:
        new = new_test(index, file, top_level, f"{name}Works", body)
        if (test := index.file(new.path)) is None:
            return Stub(new.name, new.path, new.text)
    if isinstance(index.tree, Folder) and test.path in index.tree.in_git:
        return None
    parsed = parse_file(read(test.path))
    if isinstance(parsed, Flaw) or parsed.root.has_error or not test.classes:
        return None
    framework = framework_for(index, file, [test])
    insertions = (*_imports(parsed, framework), _case(parsed, framework, f"{name}Works", body))
    return Stub(posixpath.basename(test.path).removesuffix(".java"), test.path, None, insertions)


def _body(method: "Method", owner: str) -> list[str]:
    """The call is a comment: its arguments are for the developer to choose."""
    arguments = ", ".join(map(_argument, method.parameters))
    if method.is_private or any(part.isdecimal() for part in owner.split(".")):
        hint = f"Call the code that leads to {method.name}: a test cannot call it directly."
    elif method.is_constructor:
        hint = f"new {owner}({arguments});"
    else:
        receiver = owner if method.is_static else _variable(owner)
        hint = f"{receiver}.{method.name}({arguments});"
    return [f"// {hint}", f'fail("Write a test of {method.name}");']


def _argument(type_name: str) -> str:
    return _SAMPLE_VALUES.get(type_name) or _variable(type_name)


def _variable(type_name: str) -> str:
    name = re.sub(r"\W", "", simple_name(type_name.removesuffix("...")))
    return name[:1].lower() + name[1:] + ("s" if type_name.endswith(("]", "...")) else "")


def _namesake(index: Index, file: MeasuredFile, class_name: str) -> MeasuredFile | None:
    """The plainest Java test that is named after the class."""
    links = index.backlinks().tests_of((file.path, class_name))
    tests = [
        test
        for path, link in links
        if link.by_name and (test := index.file(path)) and test.language == "Java"
    ]
    return min(tests, key=lambda each: (each.package != file.package, len(each.path)), default=None)


def _imports(parsed: ParsedFile, framework: Framework) -> Iterator[Insertion]:
    if not framework.annotation:
        return
    header = [
        node
        for node in parsed.root.children
        if node.type in ("package_declaration", "import_declaration")
    ]
    texts = [parsed.masked.compact(node.start_byte, node.end_byte) for node in header]
    for owner, name, static in (
        (framework.asserts, "fail", "static "),
        (framework.annotation.removesuffix(".Test"), "Test", ""),
    ):
        givers = (f".{name};", f"{owner}.*;", *(("Assertions.*;", "Assert.*;") if static else ()))
        if any(text.endswith(givers) for text in texts):
            continue
        alike = [
            node
            for node, text in zip(header, texts, strict=True)
            if text.startswith("importstatic") == bool(static)
        ]
        line = (alike or header)[-1].end_point.row if header else -1
        statement = f"import {static}{owner}.{name};"
        if line < 0:
            yield 0, 0, f"{statement}\n"
        else:
            last = (alike or header)[-1]
            yield line, _column(parsed, last.end_byte), f"\n{statement}"


def _case(parsed: ParsedFile, framework: Framework, name: str, body: list[str]) -> Insertion:
    test_class = class_nodes(parsed.root, parsed.masked)[0]
    taken = {word.lower() for word in parsed.masked.words.decode(errors="replace").split()}
    names = (f"{name}{number if number > 1 else ''}" for number in count(1))
    free = next(each for each in names if taken.isdisjoint((each.lower(), f"test{each}".lower())))
    first = next(members_of(test_class), None)
    lead = _line_before(parsed, first.start_byte).decode(errors="replace") if first else ""
    case = framework.case(free, body, lead if lead.isspace() else "    ")
    brace = test_class.end_byte - 1
    return test_class.end_point.row, _column(parsed, brace), f"\n{case}"


def _line_before(parsed: ParsedFile, offset: int) -> bytes:
    return parsed.text[parsed.text.rfind(b"\n", 0, offset) + 1 : offset]


def _column(parsed: ParsedFile, offset: int) -> int:
    return len(_line_before(parsed, offset).decode(errors="replace"))
