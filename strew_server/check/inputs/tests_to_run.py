"""The test classes that may run a change. It walks the graph again, so a gate never asks."""

from typing import TYPE_CHECKING

from strew_server.check.inputs.comparison import Base
from strew_server.check.inputs.new_code import Read, edited_tests
from strew_server.check.models.new_code import NewCode
from strew_server.program.reach.selecting import Selected, class_nodes
from strew_server.program.symbols import qualify
from strew_server.project.project import Project

if TYPE_CHECKING:
    from strew_server.program.reach.answer import Reach


def select_for_change(
    base: Base, project: Project, code: NewCode, reach: "Reach", read: Read | None = None
) -> list[Selected]:
    """The tests that were edited come first, and then the surest."""
    index, edited = project.index, edited_tests(base, project, read)
    nodes = [each.method.node for each in code.methods]
    for path in code.other_paths:
        if file := index.file(path):
            for each in file.source_classes:
                nodes += class_nodes(path, qualify(file.package, each.name))
    found = reach.tests_meeting(nodes, (*code.other_paths, *edited))
    return sorted(found, key=lambda each: each.path not in edited)
