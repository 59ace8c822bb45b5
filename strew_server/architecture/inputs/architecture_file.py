"""Architecture files: TOML with a `flow` of expressions, or plain text of expressions alone."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from msgspec import Struct

from strew_server.architecture.inputs.flow_expressions import (
    Statements,
    parse_expressions,
    parse_state,
    written,
)
from strew_server.architecture.models.flow import (
    Architecture,
    State,
    build_architecture,
    with_changes,
)
from strew_server.errors import InputError
from strew_server.files.records import check_version, convert, parse_toml
from strew_server.files.text import read_text

FORMAT_VERSION = 1
MAX_BYTES = 20_000_000
_FLOW_KEY = re.compile(r"""(?mi)^\s*["']?flow["']?\s*=\s*(?=["'\[])""")
_TOML_STRING = re.compile(
    r'''\#[^\n]*|"""\n?((?:[^\\]|\\.)*?)"""|\'\'\'\n?(.*?)\'\'\'|"((?:[^"\\]|\\.)*)"|'([^']*)\'''',
    re.DOTALL,
)
_TOML_CHARACTER = re.compile(r"\\u.{4}|\\U.{8}|\\.|.", re.DOTALL)


class _File(Struct, forbid_unknown_fields=True):
    flow: str | list[str]
    reliability: dict[str, Any] = {}
    start: str | None = None
    end: str | None = None
    version: int = FORMAT_VERSION


def read_architecture(path: Path) -> Architecture:
    if path.suffix == ".java":
        raise InputError(f"{path} is one Java file. Give its project's folder.")
    return parse_architecture(read_text(path, MAX_BYTES), str(path))


def parse_architecture(text: str, source: str) -> Architecture:
    if _FLOW_KEY.search(text) or re.search(r"(?m)^[ \t]*\[", text):
        statements = _from_toml(text, source)
    else:
        statements = parse_expressions(text, partial(_where, source, text), Statements())
    try:
        return build_architecture(statements.flow, statements.reliabilities, **statements.ends)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def apply_what_if(architecture: Architecture, changes: Sequence[str]) -> Architecture:
    """Each change is a reliability such as `A = 0.99`, or a transfer such as `A -> B : 0.5`."""
    statements = Statements()
    for change in changes:
        parse_expressions(change, partial(_column_in, f"--what-if '{change}'"), statements)
    is_empty = not statements.flow and not statements.reliabilities
    if is_empty or statements.ends or any(each.probability is None for each in statements.flow):
        raise InputError("--what-if needs a number. Write it as 'A = 0.99' or 'A -> B : 0.5'.")
    return with_changes(architecture, statements.reliabilities, statements.flow)


def architecture_toml(architecture: Architecture) -> str:
    """A file that `read_architecture` turns into the same model."""
    lines = [
        f"version = {FORMAT_VERSION}",
        f"start = {_quoted(written(architecture.start))}",
        f"end = {_quoted(written(architecture.end))}",
        "# A transfer without a probability takes an equal share of what the others leave.",
        "flow = [",
    ]
    for each in architecture.flow():
        states = (written(each.source), "<->" if each.returns else "->", written(each.target))
        lines.append(f"  {_quoted(' '.join(states) + f' : {each.probability:.12g}')},")
    lines += ["]", "", "[reliability]"]
    lines += (
        f"{_quoted(name)} = {value:.12g}" for name, value in architecture.reliabilities.items()
    )
    return "\n".join(lines) + "\n"


def _from_toml(text: str, source: str) -> Statements:
    data = _once_each(((k.lower(), v) for k, v in parse_toml(text, source).items()), source)
    check_version(data, FORMAT_VERSION, source)
    file = convert(data, _File, source)
    statements = Statements(
        reliabilities=_once_each(_reliabilities(file.reliability, "", source), source)
    )
    for key, value in (("start", file.start), ("end", file.end)):
        if value is not None:
            statements.ends[key] = _state(value, statements, f"{source}, '{key}'")
    for position, entry in enumerate([file.flow] if isinstance(file.flow, str) else file.flow):
        parse_expressions(entry, partial(_where_in_flow, source, text, position), statements)
    return statements


def _once_each(pairs: Iterable[tuple[str, Any]], source: str) -> dict[str, Any]:
    """TOML lets two spellings of one name pass, such as `start` and `Start`."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"{source}: '{key}' is given twice. Keep one.")
        found[key] = value
    return found


def _state(text: str, statements: Statements, source: str) -> State:
    if text in statements.reliabilities:
        return text
    return parse_state(text, partial(_column_in, source))


def _reliabilities(
    table: Mapping[str, Any], prefix: str, source: str
) -> Iterator[tuple[str, float]]:
    """TOML takes a bare `org.example.io = 0.9` for tables within tables."""
    for key, value in table.items():
        if isinstance(value, dict) and prefix.count(".") < 100:
            yield from _reliabilities(value, f"{prefix}{key}.", source)
        elif type(value) in (int, float) and 0 <= value <= 1:
            yield prefix + key, float(value)
        else:
            raise InputError(
                f"{source}: the reliability of {prefix}{key} is {str(value)[:40]!r}. "
                "Give a number from 0 to 1, without quotes."
            )


def _where(source: str, text: str, offset: int) -> str:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"{source}, line {line}, column {column}"


def _column_in(source: str, offset: int) -> str:
    return f"{source}, column {offset + 1}"


def _where_in_flow(source: str, text: str, position: int, offset: int) -> str:
    """tomllib keeps no positions, so the entry is found again in the text."""
    key = _FLOW_KEY.search(text)
    strings = (
        each for each in _TOML_STRING.finditer(text, key.end() if key else 0) if each.lastindex
    )
    entry = next(islice(strings, position, None), None)
    if entry is None or entry.lastindex is None:
        return f"{source}, flow entry {position + 1}, column {offset + 1}"
    if entry[0].startswith('"'):
        offset = sum(map(len, _TOML_CHARACTER.findall(entry[entry.lastindex])[:offset]))
    return _where(source, text, entry.start(entry.lastindex) + offset)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
