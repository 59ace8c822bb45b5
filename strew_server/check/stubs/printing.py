"""A finished draft as the text of a test case, or of a whole file."""

import re
from itertools import count

from strew_server.check.stubs.calling import fail_call
from strew_server.check.stubs.draft import Draft, Field
from strew_server.check.stubs.habits import JUNIT3
from strew_server.check.stubs.import_order import ImportOrder
from strew_server.check.stubs.layout import Layout
from strew_server.check.stubs.wrapping import Expression, Statement
from strew_server.java.placeholders import STUB_MESSAGE


def case_text(draft: Draft, layout: Layout, stem: str, subject: str) -> str:
    """`stem` goes into its name, and `subject` into its message."""
    habits, lead, body = draft.habits, layout.indent, layout.indent * 2
    draft.end_paragraph()
    lines = layout.javadoc(f"Tests {subject}.", lead) if habits.documents_cases else []
    if habits.framework.annotation:
        lines.append(f"{lead}@{draft.names.type(habits.framework.annotation)}")
    name = _free_name(draft, habits.case_name(stem))
    lines += layout.opening(f"{'public ' * habits.is_public}void {name}(){_throws(draft)}", lead)
    fail = fail_call(draft)
    long, short = (
        Statement(Expression(fail, [f'"{STUB_MESSAGE}{subject}{ending}"']))
        for ending in (", then delete this line", "")
    )
    is_long = draft.paragraphs and layout.wrapper.fits(f"{body}{long}")
    lines += layout.wrapper.lines(long if is_long else short, body)
    for paragraph in draft.paragraphs:
        lines += ["", *(line for each in paragraph for line in layout.wrapper.lines(each, body))]
    return "\n".join([*lines, f"{lead}}}"])


def file_text(draft: Draft, layout: Layout, name: str, subject: str, case: str) -> str:
    habits, names = draft.habits, draft.names
    superclass = names.type(JUNIT3.asserts) if habits.framework == JUNIT3 else draft.superclass
    declaration = f"{'public ' * habits.is_public}class {name}"
    lines = layout.javadoc(f"Tests {subject}.", "") if habits.documents_classes else []
    lines += draft.annotations
    lines += layout.opening(
        f"{declaration} extends {superclass}" if superclass else declaration, ""
    )
    lines += [""] * layout.opens_with_a_gap
    for field in draft.fields:
        lines += [*_field(field, layout), ""]
    text = "\n".join([*lines, case, *[""] * layout.closes_with_a_gap, "}"])
    order = import_order(draft)
    imports = order.joined(order.sorted(names.imports_for(text)))
    return "\n\n".join(filter(None, (layout.header(names.package, name), imports, text))) + "\n"


def import_order(draft: Draft) -> ImportOrder:
    neighbours = draft.neighbours
    return ImportOrder(neighbours.samples + neighbours.source, neighbours.own)


def _field(field: Field, layout: Layout) -> list[str]:
    lead, declaration = layout.indent, f"private {field.type} {field.name};"
    line = f"{lead}@{field.annotation} {declaration}"
    if layout.has_annotations_beside_fields and layout.wrapper.fits(line):
        return [line]
    return [f"{lead}@{field.annotation}", lead + declaration]


def _throws(draft: Draft) -> str:
    thrown = draft.values.throws
    if not thrown:
        return ""
    return " throws Throwable" if "Throwable" in thrown else " throws Exception"


def _free_name(draft: Draft, name: str) -> str:
    own, test_class = draft.neighbours.own, draft.test_class
    taken = set(re.findall(r"[\w$]+", own.code)) if own else set()
    taken.update(e for each in (test_class.lineage if test_class else ()) for e in each.methods)
    names = (f"{name}{number if number > 1 else ''}" for number in count(1))
    return next(each for each in names if each not in taken)
