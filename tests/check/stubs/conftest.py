import pytest

from strew_server.check.stubs.stub import stub_for
from strew_server.project.project import open_project
from strew_server.project.reach import measure_reach
from strew_server.store.cache import Cache
from tests.support import write_files


class Workbench:
    def __init__(self, root):
        self.root, self._cache = root, Cache()

    def write(self, description):
        write_files(self.root, description)
        return self

    def open(self):
        return open_project(self.root, self._cache, baseline="ncsu-inventory")

    def read(self, path):
        return (self.root / path).read_bytes() if (self.root / path).is_file() else b""

    def methods(self):
        reach = measure_reach(self.open())
        return [each for path in reach.paths for each in reach.methods(path)]

    def method(self, name):
        return next(each for each in self.methods() if each.name == name)

    def stub(self, method):
        """Writes it, and returns the whole text of its file."""
        method = self.method(method) if isinstance(method, str) else method
        stub = stub_for(self.open().index, method, self.read)
        self.path = self.root / stub.path
        lines = self.read(stub.path).decode().split("\n")
        for line, column, text in sorted(stub.insertions, reverse=True):
            lines[line] = lines[line][:column] + text + lines[line][column:]
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_bytes((stub.text or "\n".join(lines)).encode())
        return self.path.read_bytes().decode()


@pytest.fixture
def bench(tmp_path):
    return Workbench(tmp_path)
