"""The counts behind Source Monitor's design metrics that a file's other facts do not hold."""

from msgspec import Struct

from strew_server.java.analysis import parse_file
from strew_server.java.facts import Flaw

_BRANCHES = frozenset(
    (
        *("if_statement", "for_statement", "enhanced_for_statement", "while_statement"),
        *("do_statement", "switch_expression", "switch_label", "catch_clause", "finally_clause"),
        *("break_statement", "continue_statement", "try_statement", "try_with_resources_statement"),
    )
)
_CALLS = frozenset(
    ("method_invocation", "object_creation_expression", "explicit_constructor_invocation")
)
_METHODS = frozenset(("method_declaration", "constructor_declaration"))
_STATEMENT_ENDINGS = ("_statement", "_declaration", "explicit_constructor_invocation")


class StatementCounts(Struct, array_like=True, gc=False):
    """A declaration is a statement too. Depth is the number of braces around a statement."""

    lines: int = 0
    comment_lines: int = 0
    statements: int = 0
    in_methods: int = 0
    branches: int = 0
    calls: int = 0
    depth_sum: int = 0
    max_depth: int = 0


def count_statements(data: bytes) -> StatementCounts:
    parsed = parse_file(data)
    if isinstance(parsed, Flaw):
        return StatementCounts()
    counts = StatementCounts(lines=len(parsed.text.splitlines()))
    comment_lines: set[int] = set()
    pending = [(parsed.root, 0, False)]
    while pending:
        node, depth, in_method = pending.pop()
        kind = node.type
        if kind.endswith("_comment"):
            comment_lines.update(range(node.start_point.row, node.end_point.row + 1))
        elif kind in _BRANCHES or kind.endswith(_STATEMENT_ENDINGS):
            counts.statements += 1
            counts.in_methods += in_method
            counts.branches += kind in _BRANCHES
            counts.depth_sum += depth
            counts.max_depth = max(counts.max_depth, depth)
        counts.calls += kind in _CALLS
        depth += kind.endswith(("block", "_body"))
        pending += [(child, depth, in_method or kind in _METHODS) for child in node.named_children]
    counts.comment_lines = len(comment_lines)
    return counts
