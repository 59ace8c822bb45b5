"""The manual's CI recipes and the action, run on repositories checked out as each service does."""

import json
import os
import re
import subprocess
import sys
from importlib.resources import files

import jsonschema
import pytest
import yaml

from tests.support import ROOT, STREW, commit, git
from tests.synthetic_java import source

pytestmark = pytest.mark.external

RECIPES = (ROOT / "docs/reference/ci.md").read_text()
GITHUB, GITLAB = map(yaml.safe_load, re.findall(r"(?s)```yaml\n(.*?)```", RECIPES))
RELEASE = (ROOT / ".github/workflows/release.yml").read_text()
ACTION = yaml.safe_load((ROOT / "action.yml").read_text())


@pytest.fixture(params=[(10, 0), (60, 1)], ids=["harmless", "untested"])
def proposal(request, red):
    """A branch, and its merge into a main branch that has since gained untested code."""
    lines, exit_code = request.param
    fork = git(red, "rev-parse", "HEAD")
    git(red, "checkout", "-qb", "feature")
    tip = commit(red, source("Proposed", lines))
    git(red, "checkout", "-q", "main")
    target = commit(red, source("OnMain", 200))
    git(red, "checkout", "-q", "--detach")
    git(red, "merge", "-q", "--no-edit", "feature")
    git(red, "update-ref", "refs/proposals/merge", "HEAD")
    git(red, "update-ref", "refs/proposals/head", tip)
    return {"origin": red, "fork": fork, "target": target, "exit": exit_code}


def checkout(proposal, folder, ref, branches):
    """Both services fetch into an empty repository, and detach HEAD."""
    git(folder.parent, "init", "-q", folder.name)
    refspecs = ["+refs/heads/*:refs/remotes/origin/*"] * branches
    git(folder, "fetch", "-q", proposal["origin"], f"+refs/proposals/{ref}:refs/job", *refspecs)
    git(folder, "checkout", "-q", "--detach", "refs/job")
    return folder


def shell(folder, script, **variables):
    path = f"{STREW.parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, **{k: str(v) for k, v in variables.items()}}
    command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def errors_in(sarif):
    [run] = json.loads(sarif.read_text())["runs"]
    places = [each["locations"][0] for each in run["results"] if each["level"] == "error"]
    return {place["physicalLocation"]["artifactLocation"]["uri"] for place in places}


def assert_upload_hides_nothing(step):
    assert step["uses"] == "github/codeql-action/upload-sarif@v4"
    assert step["continue-on-error"]
    assert "!cancelled()" in step["if"]


def test_github_workflow(proposal, tmp_path):
    job, summary = checkout(proposal, tmp_path / "job", "merge", True), tmp_path / "summary.md"
    first, _install, *steps, upload = GITHUB["jobs"]["strew"]["steps"]
    assert first["with"] == {"fetch-depth": 0}
    code = 0
    for step in steps:
        if code == 0 or "!cancelled()" in step.get("if", ""):
            done = shell(job, step["run"], GITHUB_BASE_REF="main", GITHUB_STEP_SUMMARY=summary)
            code = max(code, done.returncode)
    assert code == proposal["exit"]
    assert ("'worse' fails" in summary.read_text()) == bool(code)
    blamed = {"src/main/java/Proposed.java"} if code else set()
    assert errors_in(job / upload["with"]["sarif_file"]) == blamed
    assert_upload_hides_nothing(upload)


@pytest.mark.parametrize("event", ["pull request", "push", "first push"])
def test_github_action(proposal, tmp_path, event):
    job = checkout(proposal, tmp_path / "job", "merge" if event == "pull request" else "head", True)
    (tmp_path / "strew" / "bin").mkdir(parents=True)
    (tmp_path / "strew" / "bin" / "strew").symlink_to(STREW)
    *_, check, upload = ACTION["runs"]["steps"]
    inputs = {name: each["default"] for name, each in ACTION["inputs"].items()}
    variables = {
        "PYTHON": sys.executable,
        "PROJECT": inputs["path"],
        "GATE": inputs["fail-on"],
        "AGAINST": inputs["against"],
        "EARLIER": {"push": proposal["fork"], "first push": "0" * 40}.get(event, ""),
        "DEFAULT_BRANCH": "main",
    }
    assert variables.keys() == check["env"].keys()
    variables |= {
        "GITHUB_BASE_REF": "main" if event == "pull request" else "",
        **{name: tmp_path / name for name in ("GITHUB_OUTPUT", "GITHUB_STEP_SUMMARY")},
        "RUNNER_TEMP": tmp_path,
    }
    done = shell(job, check["run"], **variables)
    assert done.returncode == proposal["exit"], done.stderr
    assert (tmp_path / "GITHUB_OUTPUT").read_text() == f"sarif-file={tmp_path}/strew.sarif\n"
    assert bool(errors_in(tmp_path / "strew.sarif")) == bool(proposal["exit"])
    assert "Proposed" in (tmp_path / "GITHUB_STEP_SUMMARY").read_text()
    assert_upload_hides_nothing(upload)
    if event == "push":
        assert shell(job, check["run"], **variables | {"GATE": "none"}).returncode == 0
        assert shell(job, check["run"], **variables | {"AGAINST": "nope"}).returncode == 2


@pytest.mark.parametrize("ref", ["head", "merge"], ids=["detached", "merged results"])
def test_gitlab_job(proposal, tmp_path, ref):
    job = checkout(proposal, tmp_path / "job", ref, False)
    _install, *script = GITLAB["strew"]["script"]
    done = shell(
        job,
        "\n".join(script),
        CI_MERGE_REQUEST_DIFF_BASE_SHA=proposal["fork"],
        CI_MERGE_REQUEST_TARGET_BRANCH_SHA=proposal["target"] if ref == "merge" else "",
    )
    assert done.returncode == proposal["exit"], done.stderr
    artifacts = GITLAB["strew"]["artifacts"]
    assert "Proposed" in (job / artifacts["paths"][0]).read_text()
    issues = json.loads((job / artifacts["reports"]["codequality"]).read_text())
    assert {each["location"]["path"] for each in issues} == {"src/main/java/Proposed.java"}
    assert any(each["severity"] == "blocker" for each in issues) == bool(proposal["exit"])


def test_gitlabs_target_branch_gets_a_report_to_compare_with(tmp_path):
    on_default = {"if": "$CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH"}
    [job] = [job for job in GITLAB.values() if on_default in job["rules"]]
    assert shell(tmp_path, "\n".join(job["script"])).returncode == 0
    assert json.loads((tmp_path / job["artifacts"]["reports"]["codequality"]).read_text()) == []


def test_the_actions_python_finds_its_library(tmp_path):
    """Away from GitHub's own runners, it is not where it was built to be."""
    python = tmp_path / "tools/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text(
        f'#!/bin/sh\n[ "$LD_LIBRARY_PATH" = {tmp_path}/tools/lib:/theirs ] || exit 127\n'
        '[ "$2" = venv ] || exit 0\nmkdir -p "$3/bin"; cp "$0" "$3/bin"; cp "$0" "$3/bin/strew"\n'
    )
    python.chmod(0o755)
    given = {"RUNNER_TEMP": tmp_path, "LD_LIBRARY_PATH": "/theirs"}
    given |= dict.fromkeys(("GITHUB_OUTPUT", "GITHUB_STEP_SUMMARY"), tmp_path / "said")
    for step in ACTION["runs"]["steps"]:
        own = {
            name: python for name, value in step.get("env", {}).items() if "python-path" in value
        }
        assert shell(tmp_path, step.get("run", ""), **given, **own).returncode == 0


def test_no_action_needs_node_20_and_no_runner_is_deprecated():
    first_on_node_24 = {"checkout": 5, "setup-python": 6, "setup-node": 5}
    first_on_node_24 |= {"upload-artifact": 6, "download-artifact": 7}
    text = RELEASE + RECIPES + yaml.dump(ACTION)
    used = re.findall(r"uses: actions/([\w-]+)@v(\d+)", text)
    assert {name for name, _ in used} == first_on_node_24.keys()
    assert [each for each in used if int(each[1]) < first_on_node_24[each[0]]] == []
    assert not re.search(r"ubuntu-2[02]|macos-1[34]|windows-2019", text)


@pytest.mark.parametrize(
    ("schema", "document"),
    [
        ("github-actions", ACTION),
        ("github-workflows", GITHUB),
        ("github-workflows", yaml.safe_load(RELEASE)),
        ("gitlab-ci", GITLAB),
    ],
)
def test_each_fits_its_services_schema(schema, document):
    path = files("check_jsonschema.builtin_schemas") / "vendor" / f"{schema}.json"
    # YAML 1.1 reads the key `on` as true.
    document = {"on" if key is True else key: value for key, value in document.items()}
    jsonschema.validate(document, json.loads(path.read_bytes()))


def test_pre_commit_judges_the_range(proposal, tmp_path):
    job = checkout(proposal, tmp_path / "job", "head", True)
    hooks = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    local = {"repo": "local", "hooks": [hook | {"language": "system"} for hook in hooks]}
    (job / ".pre-commit-config.yaml").write_text(yaml.safe_dump({"repos": [local]}))
    [line] = re.findall(r"(?m)^pre-commit run .*", RECIPES)
    done = shell(
        job,
        f"{sys.executable} -m pre_commit {line.partition(' ')[2]}",
        PRE_COMMIT_HOME=tmp_path / "home",
    )
    assert done.returncode == proposal["exit"], done.stdout
    assert done.stdout.count("To pass: Add") == len(hooks) * proposal["exit"]
