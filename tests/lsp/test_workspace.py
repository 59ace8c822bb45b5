import json
import random
import shutil
import subprocess

import pytest
from lsprotocol import types

from tests.lsp.editor import start_editor
from tests.support import STREW, write_files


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
        folder = [types.WorkspaceFolder(other, "other")]
        event = types.WorkspaceFoldersChangeEvent(folder * added, folder * removed)
        editor.client.workspace_did_change_workspace_folders(
            types.DidChangeWorkspaceFoldersParams(event)
        )
        assert [each["report"]["counts"]["sloc"] for each in await editor.details()] == lines
    assert other in [status["root"] for status in editor.statuses]


async def test_without_a_workspace(library, tmp_path):
    write_files(tmp_path, "--- lone/A.java\nclass A {}\n--- lone/B.java\nclass B {}\n")
    async with start_editor(tmp_path, roots=[], like="emacs") as editor:
        editor.open("lone/A.java")
        assert (await editor.report())["counts"]["source_classes"] == 1
        editor.close("lone/A.java")
        editor.open("my library/src/main/java/example/library/Book.java")
        [only] = await editor.details()
        assert (only["root"], only["report"]["counts"]["sloc"]) == (library.as_uri(), 71)
        assert only["classes"][0]["name"] == "example.library.Fines"


def test_it_outlives_bad_messages_and_ends_with_the_editor():
    messages = [
        {"id": 1, "method": "initialize", "params": {"capabilities": {}}},
        "{ not JSON",
        {"method": "textDocument/didOpen", "params": {}},
        {"id": 2, "method": "textDocument/hover", "params": {}},
        {"id": 3, "method": "workspace/executeCommand", "params": {"command": "strew.open"}},
        {"id": 4, "method": "shutdown"},
    ]
    bodies = [m if isinstance(m, str) else json.dumps({"jsonrpc": "2.0", **m}) for m in messages]
    wire = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies)
    result = subprocess.run([STREW, "serve"], input=wire.encode(), capture_output=True, timeout=60)
    parts = [part.partition(b"Content-Length")[0] for part in result.stdout.split(b"\r\n\r\n")[1:]]
    replies = {reply["id"]: "error" in reply for reply in map(json.loads, parts)}
    assert replies == {1: False, 2: True, 3: True, 4: False}
    assert result.returncode == 0
    assert result.stderr


NAMES = ["A", "B", "Base", "Fast", "ATest", "BTest"]
FOLDERS = ["src/main/java/p", "src/test/java/p", "m/src/test/java/p", "target/p"]


def random_java(chance, name):
    if name == "Fast":
        return f"package p; {chance.choice(['', '@Test', '@Disabled'])} @interface Fast {{}}\n"
    parent = chance.choice([*NAMES, "junit.framework.TestCase", "Object"])
    methods = [
        f"{chance.choice(['', '@Test', '@Fast', '@Fast @Test'])} public void test{number}() "
        f"{{ {chance.choice(['if (a) {}', 'assertTrue(new A());', 'B.run();'])} }}\n"
        for number in range(chance.randrange(4))
    ]
    return f"package p;\nclass {name} extends {parent} {{\n{''.join(methods)}}}\n"


def random_step(chance, editor, unsaved):
    folder = editor.folder

    def random_path():
        return f"{chance.choice(FOLDERS)}/{chance.choice(NAMES)}.java"

    def put(path, text):
        change = "Changed" if (folder / path).exists() else "Created"
        write_files(folder, f"--- {path}\n{text}")
        editor.tell(path, change)

    on_disk = sorted(p.relative_to(folder).as_posix() for p in folder.rglob("p/*.java"))
    action = chance.choice(["write", "write", "type", "type", "save", "close", "move", "delete"])
    path = random_path() if action == "write" or not on_disk else chance.choice(on_disk)
    text = random_java(chance, path.rpartition("/")[2].removesuffix(".java"))
    if action == "write" or not on_disk:
        put(path, text)
    elif action == "type":
        if path not in unsaved:
            editor.open(path)
        editor.type(path, text)
        unsaved[path] = text
    elif action == "save" and path in unsaved:
        put(path, unsaved[path])
    else:
        if unsaved.pop(path, None):
            editor.close(path)
        if action in ("move", "delete"):
            old = (folder / path).read_text()
            (folder / path).unlink()
            editor.tell(path, "Deleted")
            if action == "move":
                put(random_path(), old)


@pytest.mark.parametrize("seed", range(3))
async def test_the_report_always_equals_a_fresh_check(tmp_path, strew, seed):
    chance = random.Random(seed)
    folder = write_files(tmp_path / "project", "--- Keep.java\nclass Keep {}\n")
    unsaved = {}
    async with start_editor(folder) as editor:
        for number in range(40):
            for _ in range(chance.randint(1, 3)):
                random_step(chance, editor, unsaved)
            as_seen = shutil.copytree(folder, tmp_path / str(number))
            for path, text in unsaved.items():
                (as_seen / path).write_text(text)
            fresh = strew("check", as_seen, "--format=json", "--no-cache").json
            report = await editor.report()
            assert report == {key: fresh[key] for key in report}
            for path in unsaved:
                by_class = strew("check", as_seen, "--format=json", "--by=class").json["classes"]
                counts = [each["counts"] for each in by_class if each["path"] == path]
                for each, lens in zip(counts, await editor.lenses(path), strict=False):
                    assert f"{each['test_cases']} test" in lens.command.title
