"""Whether a text can be the one that a report's lines refer to, and what it then says of it."""

from bisect import bisect_left

from strew_server.files.jacoco_lines import ReportedFile, ReportedMethod
from strew_server.java.prints import FilePrint, MethodPrint
from strew_server.metrics.measured import LineRun


def fits(reported: ReportedFile, text: FilePrint) -> bool:
    """A shifted line, or a method that came or went, shows. An edit within a line does not."""
    lines, has_code = sorted(each.line for each in reported.lines), text.line_has_code
    if not lines or not all(0 <= each < len(has_code) and has_code[each] for each in lines):
        return False
    owners = {each.owner for each in reported.methods}
    for method in text.methods:
        if _entry(reported, method):
            for first, last in method.statements:
                at = bisect_left(lines, first)
                if at == len(lines) or lines[at] > last:
                    return False
        # JaCoCo leaves out whole classes, what is marked as generated, and empty constructors.
        elif method.owner in owners and not (method.is_constructor or method.is_marked_generated):
            return False
    return not any(_is_stray(each, text) for each in reported.methods)


def results_in(
    reported: ReportedFile, text: FilePrint
) -> tuple[list[tuple[bool | None, list[LineRun]]], list[LineRun]]:
    """For each method, whether it ran and its lines; and the lines outside them."""
    holders: dict[int, int] = {}
    for at, method in enumerate(text.methods):
        holders |= dict.fromkeys(range(method.line, method.end_line + 1), at)
    lines: list[list[LineRun]] = [[] for _ in range(len(text.methods) + 1)]
    for each in reported.lines:
        lines[holders.get(each.line, -1)].append(each)
    results: list[tuple[bool | None, list[LineRun]]] = []
    for method, own in zip(text.methods, lines, strict=False):
        if entry := _entry(reported, method):
            results.append((entry.ran, own))
        elif method.is_constructor and own:  # Its first line is that of a field's initialiser.
            results.append((any(each.ran for each in own), own))
        else:
            results.append((None, []))
            lines[-1] += own
    return results, lines[-1]


def _entry(reported: ReportedFile, method: MethodPrint) -> ReportedMethod | None:
    name, first, last = _jvm_name(method), method.line, method.end_line
    inside = [
        each
        for each in reported.methods
        if each.name == name
        and first <= each.line <= last
        and (each.owner.endswith(method.owner.rpartition("$")[2]))
    ]
    # Overloads that share a line cannot be told apart, so neither is said not to have run.
    return min(inside, key=lambda each: (each.line, not each.ran), default=None)


def _is_stray(entry: ReportedMethod, text: FilePrint) -> bool:
    """What the compiler or Lombok wrote lies outside the methods, or has a name of its own kind."""
    if "<" in entry.name or "$" in entry.name or entry.owner[:1].isdigit():
        return False
    around = [each for each in text.methods if each.place[0] < entry.line <= each.end_line]
    return any(each.owner == entry.owner for each in around) and not any(
        each.name == entry.name and each.line <= entry.line <= each.end_line
        for each in text.methods
    )


def _jvm_name(method: MethodPrint) -> str:
    return "<init>" if method.is_constructor else method.name
