"""The request that a handler of Spring or JAX-RS answers, with sample values in its path."""

import re
from typing import NamedTuple

from strew_server.check.stubs.signatures import Signature
from strew_server.java.shapes import TEXT, Annotation, MethodShape, Modifier
from strew_server.java.texts import HOLE, hole
from strew_server.program.java_class import JavaClass

_VERBS = ("GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS")
_PATHS = ("RequestMapping", "Path", *(f"{verb.title()}Mapping" for verb in _VERBS))
_VARIABLE = re.compile(r"\{\s*\*?([\w-]+)(?:[^{}]|\{[^{}]*\})*\}|\*+")
_SETTING = re.compile(r"\$\{[^{}:]*:([^{}]*)\}")
_SAMPLES = {
    "UUID": "00000000-0000-0000-0000-000000000001",
    "LocalDate": "2000-01-01",
    **dict.fromkeys(("boolean", "Boolean"), "true"),
}
_DEEPEST = 5


class Route(NamedTuple):
    verb: str
    path: str
    """As it is written between quotes, with its query."""
    has_body: bool
    is_spring: bool
    status: str
    """Such as `NO_CONTENT`."""


def route_of(handler: Signature) -> Route | None:
    """None if it is no handler, or if its path is not in the source."""
    [method] = [each for each in handler.owner.declared_methods() if each.shape is handler.shape]
    mapped = next((each for each in (method, *method.overridden()) if _verb(each.shape)), None)
    if mapped is None or not handler.owner.is_concrete:
        return None
    holders = (e for e in handler.owner.lineage if _marks(e.shape.annotations, *_PATHS))
    holder = next(holders, handler.owner)
    parts = _path(holder.shape.annotations, holder), _path(mapped.shape.annotations, mapped.owner)
    path = _SETTING.sub(r"\1", "/".join(filter(None, parts)))
    if HOLE.search(path) or "${" in path:
        return None
    shape, verb = mapped.shape, _verb(mapped.shape)
    is_spring = not _marks(shape.annotations, *_VERBS)
    marks = {
        place: each.name for place, each in shape.parameter_annotations if each.name != "Valid"
    }
    has_body = len(marks) < len(shape.parameter_types) and verb in ("POST", "PUT", "PATCH")
    if is_spring:
        has_body = any(each.name == "RequestBody" for _, each in shape.parameter_annotations)
    statuses = [v for each in _marks(shape.annotations, "ResponseStatus") for _, v in each.values]
    status = statuses[0].rpartition(".")[2] if statuses else "OK"
    return Route(verb, _filled(f"/{path.lstrip('/')}", handler, shape), has_body, is_spring, status)


def _marks(annotations: tuple[Annotation, ...], *names: str) -> list[Annotation]:
    return [each for each in annotations if each.name in names]


def _verb(method: MethodShape) -> str:
    for each in method.annotations:
        if each.name == "RequestMapping":
            named = (value.rpartition(".")[2] for key, value in each.values if key == "method")
            return next((verb for verb in named if verb in _VERBS), "GET")
        if each.name in _VERBS or each.name in _PATHS[2:]:
            return each.name.removesuffix("Mapping").upper()
    return ""


def _filled(path: str, handler: Signature, mapped: MethodShape) -> str:
    samples, query = {}, []
    for place, mark in mapped.parameter_annotations:
        name, written = handler.parameters[place]
        name = next(iter(mark.texts("value", "name")), name)
        samples[name] = _sample(written, handler.owner)
        values = dict(mark.values)
        is_optional = values.get("required") == "false" or "defaultValue" in values
        if mark.name in ("RequestParam", "QueryParam") and not is_optional:
            query.append(f"{name}={samples[name]}")
    path = _VARIABLE.sub(lambda found: samples.get(found[1], "1"), path)
    return f"{path}?{'&'.join(query)}" if query else path


def _sample(written: str, scope: JavaClass) -> str:
    found = scope.find_class(written)
    if isinstance(found, JavaClass) and found.shape.modifiers & Modifier.ENUM:
        return next((e.name for e in found.shape.fields if found.find_class(e.type) is found), "1")
    return _SAMPLES.get(written, "1")


def _path(annotations: tuple[Annotation, ...], scope: JavaClass) -> str:
    values = (
        v for e in _marks(annotations, *_PATHS) for k, v in e.values if k in ("value", "path")
    )
    value = next(values, TEXT)
    return _with_constants(value[1:] if value.startswith(TEXT) else hole(value), scope).strip("/")


def _with_constants(text: str, scope: JavaClass, depth: int = 0) -> str:
    """One that is not in the source stays a hole."""

    def value(found: re.Match[str]) -> str:
        holder, _, name = found[1].rpartition(".")
        owners = (*scope.enclosing, *scope.file.static_owners(name))
        for owner in [scope.find_class(holder)] if holder else owners:
            field = owner.field(name) if isinstance(owner, JavaClass) else None
            if field and field[1].text and depth < _DEEPEST:
                return _with_constants(field[1].text.removeprefix(TEXT), field[0], depth + 1)
        return found[0]

    return HOLE.sub(value, text)
