"""Which files a Bazel package builds only for tests. Its BUILD file is parsed, never run."""

import ast
import re
import warnings
from functools import lru_cache

from msgspec import Struct


class Sources(Struct, frozen=True):
    """Patterns as in Bazel's `glob`, relative to the package."""

    include: tuple[str, ...]
    exclude: tuple[str, ...]
    is_test_only: bool

    def holds(self, path: str) -> bool:
        return _matches(self.include, path) and not _matches(self.exclude, path)


def read_package(text: str) -> tuple[Sources, ...]:
    """The sources of each rule; nothing if no rule is for tests."""
    if "test" not in text:
        return ()
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(text).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ()
    variables: dict[str, ast.expr] = {}
    by_default = False
    rules = []
    for statement in statements:
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                variables[name] = value
            case ast.Expr(value=ast.Call(func=ast.Name(id=kind), keywords=keywords)):
                given = {each.arg: each.value for each in keywords}
                if kind == "package":
                    by_default = _is_true(given.get("default_testonly"), False)
                elif "srcs" in given and kind != "filegroup":
                    is_test = bool(re.search(r"_tests?(?:_suite)?$", kind))
                    is_test_only = is_test or _is_true(given.get("testonly"), by_default)
                    rules += _sources(given["srcs"], variables, is_test_only)
    return tuple(rules) if any(each.is_test_only for each in rules) else ()


def is_test_only(rules: tuple[Sources, ...], path: str) -> bool:
    """A file that the product is built from too is not."""
    holders = [each.is_test_only for each in rules if each.holds(path)]
    return bool(holders) and all(holders)


def _is_true(value: ast.expr | None, default: bool) -> bool:
    return bool(value.value) if isinstance(value, ast.Constant) else default


def _sources(value: ast.expr, variables: dict[str, ast.expr], is_test_only: bool) -> list[Sources]:
    found, pending, seen = [], [value], set()
    while pending:
        match pending.pop():
            case ast.BinOp(left=left, right=right):
                pending += [left, right]
            case ast.Name(id=name) if name in variables and name not in seen:
                seen.add(name)
                pending.append(variables[name])
            case ast.Call(func=ast.Name(id="glob"), args=arguments, keywords=keywords):
                given: dict[str | None, ast.expr] = dict(
                    zip(("include", "exclude"), arguments, strict=False)
                )
                given |= {each.arg: each.value for each in keywords}
                include, exclude = (
                    _texts(given.get(key), variables) for key in ("include", "exclude")
                )
                found.append(Sources(include, exclude, is_test_only))
            case ast.List() as files:
                found.append(Sources(_texts(files, variables), (), is_test_only))
    return found


def _texts(value: ast.expr | None, variables: dict[str, ast.expr]) -> tuple[str, ...]:
    parts = list(ast.walk(value)) if value else []
    for name in [each.id for each in parts if isinstance(each, ast.Name)]:
        parts += ast.walk(variables[name]) if name in variables else ()
    constants = (each.value for each in parts if isinstance(each, ast.Constant))
    return tuple(each.removeprefix(":") for each in constants if isinstance(each, str))


def _matches(patterns: tuple[str, ...], path: str) -> bool:
    return any(_glob(each).fullmatch(path) if "*" in each else each == path for each in patterns)


@lru_cache(maxsize=1024)
def _glob(pattern: str) -> re.Pattern[str]:
    escaped = re.escape(pattern).replace(r"\*\*/", "(?:[^/]+/)*").replace(r"\*\*", ".+")
    return re.compile(escaped.replace(r"\*", "[^/]*"))
