"""Small synthetic histories, written a step at a time."""

from strew_server.store.cache import Cache
from strew_server.store.history import read_history
from tests.support import commit, git


def java(name, edit=0):
    methods = "".join(f"  int of{name}{n}(int x) {{ return x + {n}; }}\n" for n in range(8))
    return f'class {name} {{\n{methods}  String mark = "edit {edit}";\n}}\n'


class Repository:
    """Each commit is a day after the one before."""

    def __init__(self, folder, *paths):
        self.folder, self.steps = folder, 0
        folder.mkdir(parents=True)
        self.edit("Start", *paths)

    def git(self, *arguments):
        self.steps += 1
        return git(self.folder, *arguments, date=self._date())

    def commit(self, message, description=""):
        self.steps += 1
        return commit(self.folder, description, message, self._date())

    def edit(self, message, *paths):
        names = (path.rpartition("/")[2].removesuffix(".java") for path in paths)
        files = (f"--- {p}\n{java(n, self.steps)}" for p, n in zip(paths, names, strict=True))
        return self.commit(message, "".join(files))

    def move(self, old, new, message="Move"):
        (self.folder / new).parent.mkdir(parents=True, exist_ok=True)
        self.git("mv", old, new)
        return self.commit(message)

    def replace(self, message, path, old, new):
        file = self.folder / path
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))
        return self.commit(message)

    def branch(self, name, *start):
        self.git("checkout", "-q", "-b", name, *start)

    def merge(self, name, *options):
        self.git("checkout", "-q", "main")
        self.git("merge", "-q", "--no-ff", "--no-edit", *options, name)

    def edits_of(self, path, within="", **options):
        """The commits that changed the file's content, oldest first."""
        commits = read_history(self.folder / within, Cache(), **options).commits
        return [
            each
            for each in reversed(commits)
            if any(e.path == path and e.status != "moved" for e in each.changes)
        ]

    def story(self, path, within=""):
        return [each.message for each in self.edits_of(path, within)]

    def _date(self):
        return f"{1_700_000_000 + 86_400 * self.steps} +0000"
