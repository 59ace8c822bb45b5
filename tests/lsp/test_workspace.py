import json
import shutil

from lsprotocol import types

from tests.lsp.editor import start_editor
from tests.support import commit, git, write_files


async def test_settings_and_baselines_take_effect(editor, library):
    assert (await editor.report())["baseline"] == "ncsu-inventory"
    assert editor.registrations[0].method == types.WORKSPACE_DID_CHANGE_WATCHED_FILES
    (library / "strew.toml").write_text('baseline = "team.json"')
    editor.tell("strew.toml")
    assert (await editor.report())["baseline"] == "ncsu-inventory"
    assert "team.json does not exist" in editor.client.messages[-1].message
    for limit, color in ((0.01, "green"), (0.5, "red")):
        limits = {"R1": {"lower_limit": limit, "mean": limit}}
        (library / "team.json").write_text(
            json.dumps({"version": 1, "name": "t", "limits": limits})
        )
        editor.tell("team.json")
        assert (await editor.report())["ratios"]["R1"]["color"] == color
    shutil.rmtree(library / "src/test")
    editor.tell("src/test", "Deleted")
    assert (await editor.report())["counts"]["test_cases"] == 0


async def test_each_folder_has_its_own_status(editor, tmp_path):
    other = write_files(tmp_path / "other", "--- A.java\nclass A {}\n").as_uri()
    for added, removed, lines in ((1, 0, [71, 1]), (0, 1, [71])):
        editor.change_folders([other] * added, [other] * removed)
        assert [each["report"]["counts"]["sloc"] for each in await editor.details()] == lines
    assert other in [status["root"] for status in editor.statuses]


async def test_without_a_workspace(library, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(write_files(tmp_path, "--- pom.xml\n<project/>")))
    write_files(tmp_path, "--- lone/A.java\nclass A {}\n--- lone/B.java\nclass B {}\n")
    async with start_editor(tmp_path, roots=[], like="emacs") as editor:
        editor.open(
            "lone/A.java", "class A { int m(int a) { if (a > 0) if (a > 1) a++; return a; } }"
        )
        assert (await editor.report())["counts"]["source_classes"] == 1
        assert await editor.diagnostics("lone/A.java") == []
        [title] = await editor.titles("lone/A.java")
        assert "its tests are out of sight" in title
        editor.close("lone/A.java")
        editor.open("my library/src/main/java/example/library/Book.java")
        [only] = await editor.details()
        assert (only["root"], only["report"]["counts"]["sloc"]) == (library.as_uri(), 71)
        assert only["classes"][0]["name"] == "example.library.Fines"


BUILD = """
    --- pom.xml
    <project><modules><module>core</module><module>checks</module></modules></project>
    --- core/pom.xml
    <project/>
    --- checks/pom.xml
    <project/>
    --- core/src/main/java/p/Sign.java
    package p;
    public class Sign {
      public int of(int a) { if (a > 0) return 1; if (a < 0) return -1; return 0; }
      public int twice(int a) { return a > 9 ? a : 2 * a; }
    }
    --- core/target/p/Copy.java
    package p; class Copy {}
    --- checks/src/test/java/p/SignTest.java
    package p;
    class SignTest { @org.junit.Test void a() { assertEquals(1, new Sign().of(2)); } }
    """
SIGN = "core/src/main/java/p/Sign.java"


async def test_the_answer_is_the_same_whichever_folder_is_open(tmp_path, strew):
    top = write_files(tmp_path / "build", BUILD)
    (tmp_path / "elsewhere").mkdir()
    expected = strew("check", top, "--format=json").json
    choices = [["."], ["core"], ["core/src/main"], [".", "core"], [], ["../elsewhere"]]
    async with start_editor(top, roots=[]) as editor:
        for folders in choices:
            uris = [(top / each).resolve().as_uri() for each in folders]
            editor.change_folders(added=uris)
            editor.open(SIGN)
            assert [each.range.start.line for each in await editor.diagnostics(SIGN)] == [3]
            assert (await editor.request("strew/file", uri=editor.uri(SIGN)))[
                "root"
            ] == top.as_uri()
            [own] = [each for each in await editor.details() if each["report"]["counts"]["sloc"]]
            assert (own["root"], own["report"]) == (top.as_uri(), expected)
            editor.close(SIGN)
            editor.change_folders(removed=uris)
            assert await editor.details() == []


async def test_a_build_above_the_open_folder_is_followed_on_disk(tmp_path):
    top = write_files(tmp_path / "build", BUILD)
    async with start_editor(top, [(top / "core").as_uri()]) as editor:
        text = editor.open(SIGN)
        assert await editor.codes(SIGN) == ["unreached-method"]
        test = top / "checks/src/test/java/p/SignTest.java"
        test.write_text(test.read_text().replace("of(2)", "of(new Sign().twice(1))"))
        editor.save(SIGN, text)  # This client cannot watch what lies outside its folders.
        assert await editor.codes(SIGN) == []

        copy = "core/target/p/Copy.java"
        editor.open(copy)
        [title] = await editor.titles(copy)
        reason = (await editor.request("strew/file", uri=editor.uri(copy)))["left_out"]
        assert "output folder" in reason
        assert reason in title

        made = "core/src/main/java/p/Made.java"
        (top / made).write_text("package p; class Made {}")
        editor.open(made)
        assert (await editor.request("strew/file", uri=editor.uri(made)))["left_out"] is None


async def test_the_branch_is_judged_with_unsaved_text(editor, library, strew):
    assert (await editor.request("strew/branch"))["passed"] is None
    commit(library)
    git(library, "checkout", "-q", "-b", "taxes")
    methods = "".join(f"int m{n}(int a) {{\n return a > {n} ? a : 0;\n}}\n" for n in range(20))
    tax, test = "src/main/java/Tax.java", "src/test/java/TaxTest.java"
    commit(library, f"--- {tax}\nclass Tax {{\n{methods}}}\n")
    editor.tell(tax, "Created")
    branch = await editor.request("strew/branch")
    assert (branch["against"], branch["passed"], len(branch["methods"])) == ("main", False, 20)
    assert strew("check", library, "--against=main", "--fail-on=untested").code == 1
    assert strew("check", library, "--against=main", "--fail-on=worse").code == 1
    assert branch["verdict"] == "The gates 'worse' and 'untested' fail"

    calls = "".join(f"assertEquals(0, new Tax().m{n}(0));" for n in range(19))
    editor.open(test, f"class TaxTest {{ @org.junit.Test void a() {{ {calls} }} }}")
    branch = await editor.request("strew/branch")
    assert (branch["passed"], branch["verdict"]) == (False, "The gate 'worse' fails")
    assert "turns R1" in branch["failures"][0]["cause"]
    case = "@org.junit.Test void t{0}() {{\nassertEquals(0, new Tax().m{0}(0));\n}}\n"
    editor.type(test, f"class TaxTest {{ {''.join(map(case.format, range(19)))} }}")
    branch = await editor.request("strew/branch")
    assert branch["passed"]
    assert [(each["label"], each["line"]) for each in branch["methods"]] == [("Tax.m19(int)", 58)]
    assert [each["standing"] for each in branch["changed"]] == ["untested"] + ["tested"] * 19
    assert not branch["all_tested"]
    assert (await editor.run("strew.branchTests"))["tests"] == ["TaxTest"]
    editor.configure(against="no-such-branch")
    assert "no-such-branch" in (await editor.request("strew/branch"))["verdict"]
