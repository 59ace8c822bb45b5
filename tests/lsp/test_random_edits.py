"""After any edits, the editor says what a fresh run of the command line says."""

import random
import shutil

import pytest

from tests.lsp.editor import start_editor
from tests.support import write_files

SOURCES = ["A", "B", "Base", "Shape"]
TESTS = ["ATest", "BTest", "Contract", "Fast"]
STATUSES = {
    "no test reaches": "unreached",
    "reached by tests": "reached",
    "cannot tell": "unknown",
    "probably untested": "unknown",
}


def random_path(chance):
    if chance.random() < 0.5:
        folder = chance.choice(["src/main/java"] * 5 + ["m/src/main/java", "target"])
        return f"{folder}/p/{chance.choice(SOURCES)}.java"
    return f"{chance.choice(['src'] * 4 + ['m/src'])}/test/java/p/{chance.choice(TESTS)}.java"


def random_call(chance):
    owner, other, number = chance.choice(SOURCES), chance.choice(SOURCES), chance.randrange(3)
    return chance.choice(
        [
            f"new {owner}().m{number}(1)",
            f"new {owner}().m{number}(1)",
            f"new {owner}().m{number}(1).m{chance.randrange(3)}(2)",
            f"(({other}) new {owner}()).m{number}(1)",
            f"org.mockito.Mockito.mock({owner}.class).m{number}(1)",
            f"Missing.make().m{number}(1)",
            f"m{number}(1)",
        ]
    )


def random_java(chance, name):
    if name == "Fast":
        return f"package p; {chance.choice(['', '@Test', '@Disabled'])} @interface Fast {{}}\n"
    if name in TESTS:
        parent = chance.choice([*TESTS[:3], "junit.framework.TestCase", "Object"])
        marks = ["", "@Test", "@Test", "@Fast", "@Test @Disabled", "@BeforeEach"]
        methods = [
            f"{chance.choice(marks)} public void test{n}() {{ assertNull({random_call(chance)}); }}"
            for n in range(chance.randrange(4))
        ]
    else:
        parent = chance.choice([*SOURCES, "Object", "Object"])
        methods = [
            f"public {chance.choice(SOURCES)} m{n}(int a) "
            f"{{ if (a > 0) {chance.choice([random_call(chance), 'a++'])}; return null; }}"
            for n in chance.sample(range(3), chance.randint(1, 3))
        ]
    head = f"package p;\nimport org.junit.jupiter.api.*;\npublic class {name} extends {parent} {{"
    return "\n".join([head, *methods, "}\n"])


class User:
    """`seen` has the text that counts of each open file."""

    def __init__(self, editor, seed):
        self.editor, self.folder, self.chance = editor, editor.folder, random.Random(seed)
        self.seen = {}

    def act(self):
        on_disk = sorted(p.relative_to(self.folder).as_posix() for p in self.folder.rglob("p/*"))
        others = [self.type, self.type, self.type, self.save, self.break_, self.close, self.delete]
        action = self.chance.choice([self.write] * 2 + others * (len(on_disk) > 5))
        path = random_path(self.chance) if action == self.write else self.chance.choice(on_disk)
        action(path, random_java(self.chance, path.rpartition("/")[2].removesuffix(".java")))

    def write(self, path, text):
        change = "Changed" if (self.folder / path).exists() else "Created"
        write_files(self.folder, f"--- {path}\n{text}")
        self.editor.tell(path, change)

    def type(self, path, text):
        if path not in self.seen:
            self.editor.open(path)
        self.editor.type(path, text)
        self.seen[path] = text

    def save(self, path, text):
        self.type(path, text)
        self.editor.save(path, text)

    def break_(self, path, text):
        self.save(path, text[: self.chance.randrange(len(text) // 2, len(text))])

    def close(self, path, _):
        if self.seen.pop(path, None):
            self.editor.close(path)

    def delete(self, path, text):
        self.close(path, text)
        old = (self.folder / path).read_text()
        (self.folder / path).unlink()
        self.editor.tell(path, "Deleted")
        if self.chance.random() < 0.5:
            self.write(f"m/{path.removeprefix('m/')}", old)


async def statuses_shown(editor, path):
    return {
        (lens.range.start.line + 1, status)
        for lens in await editor.lenses(path)
        for words, status in STATUSES.items()
        if lens.command.title.startswith(words) and len(lens.command.arguments) == 4
    }


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(each, marks=pytest.mark.external) for each in range(1, 6))]
)
async def test_the_report_and_each_methods_reach_equal_a_fresh_check(tmp_path, strew, seed):
    folder = write_files(tmp_path / "project", "--- Keep.java\nclass Keep {}\n")
    compared = set()
    async with start_editor(folder, methodLens="all", projectLens=False) as editor:
        user = User(editor, seed)
        for number in range(40):
            for _ in range(user.chance.randint(1, 3)):
                user.act()
            as_seen = shutil.copytree(folder, tmp_path / str(number))
            for path, text in user.seen.items():
                (as_seen / path).write_text(text)
            fresh = strew("check", as_seen, "--format=json", "--by=method", "--no-cache").json
            methods = fresh.pop("methods")
            assert await editor.report() == fresh
            for path in user.seen.keys() - {each["path"] for each in fresh["problems"]}:
                expected = {(m["line"], m["reach"]) for m in methods if m["path"] == path}
                assert await statuses_shown(editor, path) == expected
                marks = await editor.diagnostics(path)
                marked = {m.range.start.line + 1 for m in marks if m.code == "unreached-method"}
                assert marked == {m["line"] for m in methods if m["path"] == path and m["untested"]}
                compared |= {status for _, status in expected}
    assert len(compared) > 1
