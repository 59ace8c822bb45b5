"""Programs whose right answers were seen on the real frameworks."""

import json

from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache
from tests.support import write_files


def answers_for(case, folder):
    write_files(folder, "".join(f"--- {path}\n{text}\n" for path, text in case["files"].items()))
    project = open_project(folder, Cache(), with_shapes=True)
    reach = measure_reach(project)
    answers = {"counts/assertions": project.index.counts.assertions}
    for method in (each for path in reach.paths for each in reach.methods(path)):
        answers[f"methods/{method.name}/reach"] = method.status
        answers[f"methods/{method.name}/untested"] = method.untested
    return answers


def test_every_case(shared, tmp_path):
    cases = json.loads((shared / "cases" / "frameworks.json").read_text(encoding="utf-8"))
    wrong = []
    for case in cases:
        answers = answers_for(case, tmp_path / case["name"])
        for key, holds in (("is", True), ("is_not", False)):
            expected = case["expect"].get(key, {}).items()
            wrong += [
                (case["name"], at) for at, value in expected if (answers[at] == value) != holds
            ]
    assert cases
    assert wrong == []
