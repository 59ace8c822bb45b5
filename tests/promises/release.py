"""The first release's own code, run beside today's, and how their outputs are compared."""

import json
import os
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import jsonschema
import pytest

COMMIT = "acad13104981c9c73810b33cbf6f4d9508ebc190"


@dataclass(frozen=True)
class Release:
    folder: Path

    def python(self, *arguments):
        """-P keeps the working folder, and with it today's package, off the path."""
        environment = {**os.environ, "PYTHONPATH": str(self.folder)}
        command = [sys.executable, "-P", *map(str, arguments)]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    def strew(self, *arguments):
        done = self.python("-m", "strew_server", *arguments)
        assert done.returncode in (0, 1), done.stderr
        assert "Traceback" not in done.stderr
        return done

    def json(self, *arguments):
        return json.loads(self.strew(*arguments, "--format", "json").stdout)

    def schema_breaks(self, document, name):
        """Keys may be added, but all else that the release's schema says must hold."""
        schema = json.loads((self.folder / "schemas" / f"{name}.schema.json").read_text())
        errors = jsonschema.Draft202012Validator(_open_to_new_keys(schema)).iter_errors(document)
        return [f"{error.json_path}: {error.message[:200]}" for error in errors]


def lost_keys(then, now):
    """The paths that are gone, or no longer hold the kind of value that they held."""
    before, after = _kinds(then), _kinds(now)
    return [
        f"{path}: was {sorted(kinds)}, is {sorted(after.get(path, ['absent']))}"
        for path, kinds in before.items()
        if path not in after or (kinds != {"null"} and not (kinds - {"null"}) & after[path])
        if not _is_in_emptied_list(path, after)
    ]


def assert_same(then, now, *starts):
    """Of the values under each path that starts so, such as `files[].score`."""
    before, after = _values(then), _values(now)
    changes = []
    for start in starts:
        paths = [path for path in before if path.startswith(start)]
        assert paths, f"{start} is not among {list(before)}"
        changes += (
            f"{path}: was {before[path][:4]}, is {after[path][:4]}"
            for path in paths
            if after[path] != list(map(_roughly, before[path]))
        )
    assert not changes, "\n".join(changes)


def _values(document):
    found = defaultdict(list)
    for path, value in _walk(document, ""):
        if not isinstance(value, dict | list):
            found[path].append(value)
    return found


def _roughly(value):
    return pytest.approx(value, rel=1e-6) if isinstance(value, float) else value


def _walk(value, path):
    yield path, value
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _walk(each, f"{path}.{key}".lstrip("."))
    elif isinstance(value, list):
        for each in value:
            yield from _walk(each, f"{path}[]")


def _kinds(document):
    names = {int: "number", float: "number", type(None): "null"}
    kinds = defaultdict(set)
    for path, value in _walk(document, ""):
        kinds[path].add(names.get(type(value), type(value).__name__))
    return dict(kinds)


def _is_in_emptied_list(path, kinds):
    """A warning that is no longer given is no break."""
    return path.endswith(("warnings[]", "notes[]")) and kinds.get(path[:-2]) == {"list"}


def _open_to_new_keys(schema):
    if isinstance(schema, list):
        return list(map(_open_to_new_keys, schema))
    if not isinstance(schema, dict):
        return schema
    closing = ("additionalProperties", "unevaluatedProperties")
    return {
        key: _open_to_new_keys(each)
        for key, each in schema.items()
        if not (key in closing and each is False)
    }
