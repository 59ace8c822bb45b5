"""Which test class a stub goes into, or where a new one belongs."""

import posixpath
import re
from collections import Counter

from strew_server.check.stubs.neighbours import Neighbours
from strew_server.project.index import Index
from strew_server.project.layout import source_root
from strew_server.project.measures import MeasuredFile

_NAMES = {"{}Test": r"Test\.java$", "{}Tests": r"Tests\.java$", "Test{}": r"/Test[A-Z]\w*\.java$"}


def namesake(index: Index, file: MeasuredFile, class_name: str) -> MeasuredFile | None:
    """The plainest Java test that is named after the class."""
    links = index.backlinks().tests_of((file.path, class_name))
    tests = [
        test
        for path, link in links
        if link.by_name and (test := index.file(path)) and test.language == "Java"
    ]
    return min(tests, key=lambda each: (each.package != file.package, len(each.path)), default=None)


def new_path(neighbours: Neighbours, class_name: str) -> str:
    file, paths = neighbours.subject, [f"/{each.path}" for each in neighbours.tests]
    form = max(_NAMES, key=lambda each: sum(bool(re.search(_NAMES[each], e)) for e in paths))
    root = _test_root(neighbours.sources.index, file, neighbours.in_module)
    return posixpath.join(root, *file.package.split("."), f"{form.format(class_name)}.java")


def _test_root(index: Index, file: MeasuredFile, neighbours: list[MeasuredFile]) -> str:
    own = source_root(file.path, file.package)
    roots = Counter(source_root(each.path, each.package) for each in neighbours)
    is_conventional = f"/{own}".endswith("/src/main/java")
    conventional = own.removesuffix("main/java") + "test/java"
    if is_conventional and conventional in roots:
        return conventional
    if roots:
        return max(sorted(roots), key=roots.__getitem__)
    configured = () if index.configuration.prefix else index.configuration.settings.test_roots
    for root in (*configured, *index.layout.build_files.test_roots):
        if "*" not in root and (file.module == "." or root.startswith(file.module + "/")):
            return posixpath.normpath(root).strip("/")
    if is_conventional:
        return conventional
    return own.removesuffix("src") + "test" if posixpath.basename(own) == "src" else own
