"""How the project lays a test file out: its header, indentation, width and blank lines."""

import re
from collections import Counter
from datetime import date
from functools import cached_property

from tree_sitter import Node

from strew_server.check.stubs.editor_config import EditorConfig
from strew_server.check.stubs.neighbours import Neighbours
from strew_server.check.stubs.sources import JavaFile
from strew_server.check.stubs.wrapping import Formatter, Wrapper

_FORMATTERS: tuple[tuple[str, Formatter, int], ...] = (
    ("palantirJavaFormat|palantir.java-format", "palantir", 120),
    ("googleJavaFormat|google-?java-?format|fmt-maven-plugin", "google", 100),
    (r"spring-javaformat|io\.spring\.javaformat", "spring", 120),
    (r"<eclipse>|\beclipse\(|formatter-maven-plugin", "eclipse", 120),
    ("prettier-(?:plugin-java|maven-plugin)", "prettier", 80),
)
"""A sign in the build, the formatter, and its width unless it is given another."""
_RULE_FILES = re.compile(
    r"(?i)(?:^|/)(?:[^/]*(?:format|style|checks)[^/]*\.xml|\.prettierrc[^/]*)$"
)
_MOST_RULE_FILES = 8
_WIDTHS = {
    "eclipse": r'formatter\.lineSplit"\s+value="(\d{2,4})"',
    "prettier": r"printWidth\W{1,4}(\d{2,4})",
    None: r'"LineLength">(?:\s*<property[^>]*>){0,5}?\s*<property\s+name="max"\s+value="(\d{2,4})"',
}
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_YEARS = re.compile(rf"{_YEAR.pattern}(?:\s*[-,]\s*{_YEAR.pattern})*")
_CLASS, _PACKAGE = "\0class", "\0package"


class Layout:
    def __init__(self, neighbours: Neighbours, config: EditorConfig) -> None:
        self._neighbours, self._config = neighbours, config
        found = (each[1:] for each in _FORMATTERS if re.search(each[0], neighbours.build))
        self._formatter, self._formatter_width = next(found, None) or _formatter_seen(neighbours)
        self.indent = self._indent()
        self.wrapper = Wrapper(self._formatter, self.indent, self._width())

    def header(self, package: str, class_name: str) -> str:
        """All that comes before the imports."""
        files = self._neighbours.samples or self._neighbours.source
        headers = list(map(_header, files)) or [_PACKAGE]
        [(usual, _)] = Counter(_YEARS.sub("", each) for each in headers).most_common(1)
        alike = [each for each in headers if _YEARS.sub("", each) == usual]
        latest = max(alike, key=_last_year)
        if len(set(map(_last_year, alike))) > 1:  # A check may require a year that all share.
            before, _, after = latest.rpartition(_last_year(latest))
            latest = f"{before}{date.today().year}{after}"
        text = latest.replace(_PACKAGE, f"package {package};" if package else "")
        return text.replace(_CLASS, class_name).strip()

    def line_end(self, path: str) -> str:
        """That of most lines in the file, or for a new one in its neighbours."""
        neighbours = self._neighbours
        if self._config.line_end and not neighbours.own:
            return self._config.line_end
        nearest = [each.path for each in neighbours.tests[:5]] or [neighbours.subject.path]
        data = b"".join(map(neighbours.sources.read, [path] if neighbours.own else nearest))
        return "\r\n" if 2 * data.count(b"\r") > data.count(b"\n") else "\n"

    @cached_property
    def opens_with_a_gap(self) -> bool:
        return bool(self._neighbours.usual_layout(lambda file: _has_gap(file, 0)))

    @cached_property
    def closes_with_a_gap(self) -> bool:
        return bool(self._neighbours.usual_layout(lambda file: _has_gap(file, -2)))

    @cached_property
    def has_annotations_beside_fields(self) -> bool:
        if self._formatter in ("google", "palantir"):
            return self._formatter == "google"
        return bool(self._neighbours.usual(_has_annotation_beside_field))

    def opening(self, declaration: str, lead: str) -> list[str]:
        if self._neighbours.usual_layout(_has_brace_below):
            return [lead + declaration, lead + "{"]
        start, throws, thrown = declaration.partition(" throws ")
        if not throws or self.wrapper.fits(f"{lead}{declaration} {{"):
            return [f"{lead}{declaration} {{"]
        return [lead + start, f"{lead}{self.indent * 2}throws {thrown} {{"]

    def javadoc(self, text: str, lead: str) -> list[str]:
        if self._formatter == "google" or self._neighbours.usual(_has_short_javadoc):
            return [f"{lead}/** {text} */"]
        return [f"{lead}/**", f"{lead} * {text}", f"{lead} */"]

    def _indent(self) -> str:
        """A formatter outranks `.editorconfig`, and the tests show what it makes."""
        config, own = self._config, self._neighbours.own
        seen = self._neighbours.usual_layout(_indent_of)
        if seen and (self._formatter or (own and _indent_of(own))):
            return seen
        has_tabs = seen == "\t" if config.has_tabs is None else config.has_tabs
        usual = len(seen) if seen and "\t" not in seen else 4
        return "\t" if has_tabs else " " * (config.indent_size or usual)

    def _width(self) -> int:
        if self._formatter in ("google", "palantir", "spring"):
            return self._formatter_width
        paths = self._neighbours.sources.index.tree.paths
        named = [path for path in paths if not path.endswith(".java") and _RULE_FILES.search(path)]
        for path in sorted(named, key=len)[:_MOST_RULE_FILES]:
            if found := re.search(_WIDTHS[self._formatter], self._neighbours.settings(path)):
                return int(found[1])
        if self._formatter == "eclipse":
            return self._formatter_width
        files = self._neighbours.samples + self._neighbours.source
        lines = (line for each in files for line in each.code.split("\n"))
        widths = sorted(len(line.rstrip().expandtabs(4)) for line in lines) or [0]
        widest = widths[-1 - len(widths) // 200]  # A long literal is often left as it is.
        return self._config.width or self._formatter_width or (100 if widest <= 100 else 120)


def has_javadoc(file: JavaFile, node: Node) -> bool:
    return file.of(node.prev_sibling).startswith("/**")


def _formatter_seen(neighbours: Neighbours) -> tuple[Formatter | None, int]:
    """A parent from a registry may name it. Only google-java-format breaks after `=` so often."""
    code = "".join(each.code for each in neighbours.samples + neighbours.source)
    is_google = neighbours.usual_layout(_indent_of) == "  " and code.count(" =\n") > len(
        re.findall(r" = .*[(,]\n", code)
    )
    return ("google", 100) if is_google else (None, 0)


def _header(file: JavaFile) -> str:
    """Some tools put the licence below the package."""
    first = next(iter(file.imports.values()), file.classes[0])
    if first == file.classes[0] and first.prev_sibling and has_javadoc(file, first):
        first = first.prev_sibling
    start, end = (file.package.start_byte, file.package.end_byte) if file.package else (0, 0)
    above, below = file.between(0, start), file.between(end, first.start_byte)
    text = above + _PACKAGE + below if file.package else below + _PACKAGE
    return re.sub(rf"\b{re.escape(file.name_of(file.classes[0]))}\b", _CLASS, text).strip()


def _last_year(header: str) -> str:
    return max(_YEAR.findall(header), default="")


def _indent_of(file: JavaFile) -> str | None:
    leads = Counter(file.line_before(each.start_byte) for each in file.members)
    return next((lead for lead, _ in leads.most_common() if lead.isspace()), None)


def _has_gap(file: JavaFile, place: int) -> bool | None:
    """Whether a blank line follows that part of the class's body."""
    body = file.classes[0].child_by_field_name("body")
    if body is None or body.child_count < 3:
        return None
    return body.children[place + 1].start_point.row - body.children[place].end_point.row > 1


def _has_brace_below(file: JavaFile) -> bool | None:
    bodies = (each.child_by_field_name("body") for each in reversed(file.members))
    body = next(filter(None, bodies), None)
    return not file.line_before(body.start_byte).strip() if body else None


def _has_annotation_beside_field(file: JavaFile) -> bool | None:
    fields = [e for e in file.members if e.type == "field_declaration" and file.annotations(e)]
    return "\n" not in file.of(fields[0]) if fields else None


def _has_short_javadoc(file: JavaFile) -> bool | None:
    return True if re.search(r"/\*\* .* \*/", file.text) else False if "/**" in file.text else None
