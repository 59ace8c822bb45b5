"""The editor and every format show one list of findings."""

import csv
import hashlib
import io
import json
import shlex
import shutil
import subprocess
import sys

import pytest

from strew_server.check.findings.rules import RULES
from strew_server.check.views import annotations
from tests.lsp.editor import start_editor
from tests.platforms import need_posix
from tests.support import ROOT, commit, git, write_files

LOGIC = (
    "int m(int n) {\n if (n > 1) n++;\n if (n > 2) n++;\n" + " n += n * 3;\n" * 60 + " return n; }"
)
TESTS = "import org.junit.jupiter.api.*;\n"
SHOP_TEST = f"""--- src/test/java/WeakTest.java
{TESTS}class WeakTest {{
    @Test void checks() {{ assertTrue(new Weak().run()); }}
    @Test
    void silent() {{ new Weak().run(); }}
    @Test void later() {{ fail(); }}
    class Inner {{ @Test void lost() {{ assertTrue(x); }} }}
    @SuppressWarnings("all") @Test void excused() {{ fail(); }}
    @Deprecated @Test void old() {{ fail(); }}
}}
"""
SHOP = f"""--- src/main/java/Bare.java
class Bare {{
@Override
public {LOGIC} }}
--- src/main/java/Weak.java
class Weak {{ boolean run() {{ return true; }}
{LOGIC} }}
{SHOP_TEST}"""
EXCUSED = {
    "strew": f'@SuppressWarnings({{"unused", "strew"}}) class A {{ {LOGIC} }}',
    "all": f'class A {{ @SuppressWarnings("all") {LOGIC} }}',
    "annotation": f"@java.lang.Deprecated class A {{ static class B {{ {LOGIC} }} }}",
    "javadoc": f"class A {{ /** @deprecated Gone. */ {LOGIC} }}",
    "field": f'class A {{ @SuppressWarnings("strew") Op op = new Op() {{ {LOGIC} }}; }}',
}
TRIAL = """

def _trial(subject):
    for method in subject.methods:
        if method.name == "run":
            yield Spot(method.name, method.name_line, method.name_column, "Name it better.")


RULES += (Rule("trial", "A vague name", "note", "source", _trial),)
"""


def places(findings):
    return sorted((each["path"], each["line"], each["code"]) for each in findings)


def sarif_places(log):
    return sorted(
        (place["artifactLocation"]["uri"], place["region"]["startLine"], each["ruleId"])
        for each in log["runs"][0]["results"]
        for place in [each["locations"][0]["physicalLocation"]]
        if each["ruleId"] in {rule.code for rule in RULES}
    )


async def test_the_editor_and_every_format_name_the_same_places(strew, validate, tmp_path):
    excused = "".join(
        f"--- src/main/java/{name}/A.java\npackage {name};\n{text}\n"
        for name, text in EXCUSED.items()
    )
    write_files(tmp_path, SHOP + excused)
    report = strew("check", tmp_path, "--findings", "--format=json").json
    validate(report, "check")
    found = report["findings"]
    assert places(found) == [
        ("src/main/java/Bare.java", 1, "untested-class"),
        ("src/main/java/Bare.java", 3, "unreached-method"),
        ("src/main/java/Weak.java", 1, "weak-tests"),
        ("src/main/java/Weak.java", 2, "unreached-method"),
        ("src/test/java/WeakTest.java", 5, "checks-nothing"),
        ("src/test/java/WeakTest.java", 6, "placeholder-test"),
        ("src/test/java/WeakTest.java", 7, "never-run-test"),
        ("src/test/java/WeakTest.java", 9, "placeholder-test"),
    ]
    paths = sorted(each.relative_to(tmp_path).as_posix() for each in tmp_path.rglob("*.java"))
    async with start_editor(tmp_path) as editor:
        for path in paths:
            editor.open(path)
        marked = [
            (path, each.range.start.line + 1, each.code, each.message)
            for path in paths
            for each in await editor.diagnostics(path)
        ]
    assert marked == [(e["path"], e["line"], e["code"], e["message"]) for e in found]

    ids = dict.fromkeys(("untested-class", "weak-tests"), "undertested-class")
    hosted = [(path, line, ids.get(code, code)) for path, line, code in places(found)]
    assert sarif_places(strew("check", tmp_path, "--format=sarif").json) == hosted
    assert hosted == sorted(
        (each["location"]["path"], each["location"]["lines"]["begin"], each["check_name"])
        for each in strew("check", tmp_path, "--format=gitlab").json
        if each["check_name"] != "red-ratio"
    )
    rows = csv.DictReader(io.StringIO(strew("check", tmp_path, "--findings", "--format=csv").out))
    assert [{**row, "line": int(row["line"])} for row in rows] == found
    for name in ("text", "markdown", "html"):
        shown = strew("check", tmp_path, "--findings", "--no-trend", "--format", name).out
        assert all(f"{path.rpartition('/')[2]}:{line}" in shown for path, line, _ in hosted), name


async def test_a_new_rule_takes_an_edit_to_one_file(tmp_path):
    shop = write_files(tmp_path / "shop", SHOP)
    need_posix()
    package = shutil.copytree(ROOT / "strew_server", tmp_path / "copy/strew_server")
    shutil.copytree(ROOT / "baselines", package / "baselines")
    with (package / "check/findings/rules.py").open("a") as rules:
        rules.write(TRIAL)
    launcher = tmp_path / "strew"
    python = shlex.join(["env", f"PYTHONPATH={package.parent}", sys.executable, "-P"])
    launcher.write_text(f'#!/bin/sh\nexec {python} -m strew_server "$@"\n')
    launcher.chmod(0o755)
    for name in ("text", "json", "sarif", "gitlab", "html"):
        command = [launcher, "check", shop, "--findings", "--no-trend", "--format", name]
        shown = subprocess.check_output(command, text=True)
        assert "Name it better." in shown, name
        assert name != "sarif" or "A vague name" in shown
    async with start_editor(shop, program=launcher) as editor:
        editor.open(path := "src/main/java/Weak.java")
        assert "trial" in await editor.codes(path)
        # It is a hint, as an unreached method is, and must not get that one's lens.
        assert (await editor.titles(path)).count("no test reaches this · write one") == 1


@pytest.mark.parametrize("name", [*EXCUSED, "none"])
def test_an_excuse_holds_for_test_next_risk_and_the_gate(strew, tmp_path, name):
    commit(tmp_path, "--- src/main/java/Op.java\ninterface Op { int m(int n); }\n")
    source = EXCUSED.get(name, f'class A {{ @SuppressWarnings("unused") {LOGIC} }}')
    write_files(tmp_path, f"--- src/main/java/A.java\n{source}\n")
    whole = strew("check", tmp_path, "--findings", "--by=method", "--format=json").json
    assert [each["reach"] for each in whole["methods"]] == ["unreached"]
    asks = [
        whole["findings"],
        whole["test_next"],
        strew("risk", tmp_path, "--format=json").json["test_next"],
        strew("check", tmp_path, "--fail-on=untested").code,
    ]
    assert list(map(bool, asks)) == [name == "none"] * 4


def test_an_excuse_ends_with_its_declaration(strew, tmp_path):
    methods = "int a(int n) { return n > 0 ? 1 : 2; } int b(int n) { return n > 0 ? 1 : 2; }"
    write_files(tmp_path, f"--- A.java\nclass A {{ @Deprecated {methods} }}\n")
    found = strew("check", tmp_path, "--findings", "--format=json").json["findings"]
    [finding] = [each for each in found if each["code"] == "unreached-method"]
    assert "A.b(int)" in finding["message"]


@pytest.mark.parametrize("flags", [["--against=HEAD"], ["--staged"]])
def test_a_change_has_only_its_own_findings(strew, tmp_path, flags):
    moved = f"{TESTS}class %s {{ @Test void wanders() {{ fail(); }} }}\n"
    commit(tmp_path, f"{SHOP}--- src/test/java/OldTest.java\n{moved % 'OldTest'}")
    git(tmp_path, "rm", "-q", "src/test/java/OldTest.java")
    write_files(
        tmp_path,
        SHOP_TEST.replace("class WeakTest {", "class WeakTest {\n@Test void fresh() { go(); }")
        + f"--- src/test/java/NewTest.java\n{moved % 'NewTest'}"
        + f"--- src/test/java/AlsoTest.java\n{moved.replace('wanders', 'later') % 'AlsoTest'}"
        + "--- src/main/java/Added.java\nclass Added { long f(long a) {\n"
        + "a *= a;\n a -= 7;\n return a;\n } }",
    )
    git(tmp_path, "add", "-A")
    found = strew("check", tmp_path, *flags, "--findings", "--format=json").json["findings"]
    assert places(found) == [
        ("src/main/java/Added.java", 1, "unreached-method"),
        ("src/test/java/AlsoTest.java", 2, "placeholder-test"),
        ("src/test/java/WeakTest.java", 3, "checks-nothing"),
    ]
    assert sarif_places(strew("check", tmp_path, *flags, "--format=sarif").json) == places(found)
    assert "3 findings in the change" in strew("check", tmp_path, *flags, "--findings").out


def test_without_reach_a_class_is_judged_by_its_ratios(strew, tmp_path):
    arguments = ("check", write_files(tmp_path, SHOP), "--no-reach")
    found = places(strew(*arguments, "--findings", "--format=json").json["findings"])
    assert ("src/main/java/Bare.java", 1, "undertested-class") in found
    assert sarif_places(strew(*arguments, "--format=sarif").json) == found


def test_fingerprints_are_those_that_code_hosts_already_hold(strew, tmp_path):
    [run] = strew("check", write_files(tmp_path, SHOP), "--format=sarif").json["runs"]
    subjects = (
        "unreached-method src/main/java/Bare.java Bare m ('int',)",
        "undertested-class src/main/java/Bare.java Bare",
    )
    held = {hashlib.sha256(each.encode()).hexdigest() for each in subjects}
    assert held <= {each["partialFingerprints"]["subject/v1"] for each in run["results"]}


def test_past_a_cap_the_slightest_are_left_out_and_counted(strew, tmp_path, monkeypatch):
    monkeypatch.setattr(annotations, "MOST_METHODS", 2)
    small = "--- src/main/java/A.java\nclass A { int f(int n) { return n + 1; } }\n"
    log = strew("check", write_files(tmp_path, small + SHOP), "--format=sarif").json
    methods = [path for path, _, rule in sarif_places(log) if rule == "unreached-method"]
    assert methods == ["src/main/java/Bare.java", "src/main/java/Weak.java"]
    assert "Left out: 1 finding." in json.dumps(log["runs"][0]["invocations"])


def test_csv_holds_one_table(strew, tmp_path):
    assert "one table" in strew("check", tmp_path, "--findings", "--by=class", "--format=csv").error


@pytest.mark.parametrize("flags", [[], ["--staged", "--fail-on=untested"]], ids=["plain", "hook"])
def test_no_rule_is_loaded_unasked(tmp_path, flags):
    commit(tmp_path, SHOP)
    program = (
        "import sys; from strew_server.cli.main import main; main(sys.argv[1:]);"
        "sys.exit('strew_server.check.findings.rules' in sys.modules)"
    )
    command = [sys.executable, "-c", program, "check", tmp_path, *flags]
    assert subprocess.run(command, capture_output=True).returncode == 0
