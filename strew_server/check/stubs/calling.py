"""Writes a direct call: the subject, the arguments, the call, and a check of its result."""

from strew_server.check.stubs.draft import Draft, fields_of
from strew_server.check.stubs.habits import (
    ASSERTJ,
    HAMCREST,
    JUNIT3,
    JUPITER,
    TESTNG,
    TRUTH,
    Habits,
)
from strew_server.check.stubs.signatures import Signature, injected_fields
from strew_server.check.stubs.wrapping import Expression
from strew_server.check.stubs.written_types import TestType
from strew_server.java.shapes import Modifier
from strew_server.program.java_class import JavaClass
from strew_server.program.symbols import simple_name


def write_call(draft: Draft, called: Signature) -> None:
    values, owner = draft.values, called.owner
    if called.is_constructor:
        own = values.own_type(owner)
        creation = values.creation(called, own, values.arguments(called, mocked=True))
        draft.end_paragraph()
        values.declare(own, "actual", creation)
        draft.end_paragraph()
        draft.comment("Check what it holds.")
        return
    receiver = draft.names.type(owner.name) if called.is_static else _subject(draft, owner)
    call = Expression(f"{receiver}.{called.shape.name}", values.arguments(called))
    draft.end_paragraph()
    result = _result(draft, called)
    if result is None:
        draft.add(call.start, *(call.arguments or ()))
        draft.end_paragraph()
        draft.comment("Check what it did.")
        return
    actual = values.declare(result, "actual", call)
    draft.end_paragraph()
    expected = values.declare(result, "expected", values.plain(result) or Expression("null"))
    write_check(draft, expected, actual, result.raw)


def write_check(draft: Draft, expected: str, actual: str, type_name: str = "") -> None:
    library, member = draft.habits.assertions, draft.names.member
    if library in (ASSERTJ, TRUTH):
        draft.add(f"{member(library, 'assertThat')}({actual}).isEqualTo", expected)
    elif library == HAMCREST:
        matcher = member("org.hamcrest.CoreMatchers", "is")
        draft.add(member(library, "assertThat"), actual, f"{matcher}({expected})")
    else:
        framework = draft.habits.framework
        is_array = type_name.endswith("]") and framework not in (JUNIT3, TESTNG)
        arguments = [actual, expected] if framework == TESTNG else [expected, actual]
        margin = {"double": ["1e-9"], "float": ["1e-6f"]}
        arguments += margin.get(type_name.removesuffix("[]") if is_array else type_name, [])
        name = "assertArrayEquals" if is_array else "assertEquals"
        draft.add(name if framework == JUNIT3 else member(library, name), *arguments)


def fail_call(draft: Draft) -> str:
    habits = draft.habits
    if habits.framework == JUNIT3:
        return "fail"
    return draft.names.member(_fail_owner(habits), "fail")


def collaborators(draft: Draft, subject: JavaClass) -> list[tuple[str, TestType | None]]:
    """What a container would give it."""
    creator = draft.values.creator(subject)
    given = (*(creator.parameters if creator else ()), *injected_fields(draft.sources, subject))
    return [(name, draft.values.types.read(written, subject, {})) for name, written in given]


def _fail_owner(habits: Habits) -> str:
    return ASSERTJ if habits.assertions == ASSERTJ else habits.framework.asserts


def _result(draft: Draft, called: Signature) -> TestType | None:
    if called.returns == "void":
        return None
    return draft.values.types.read(called.returns, called.owner, called.bounds)


def _subject(draft: Draft, subject: JavaClass) -> str:
    if not subject.shape.type_parameters:
        field = _present_field(draft, subject) if draft.test_class else _new_field(draft, subject)
        if field:
            return field
    return draft.values.subject(subject)


def _present_field(draft: Draft, subject: JavaClass) -> str | None:
    for owner, field in fields_of(draft.test_class) if draft.test_class else ():
        names = [each.name for each in field.annotations]
        is_mock = any((e.startswith("Mock") and "Spy" not in e) or e == "InjectMock" for e in names)
        if owner.find_class(field.type) is subject and not is_mock:
            is_static = field.modifiers & Modifier.STATIC
            return field.name if is_static else draft.habits.field_prefix + field.name
    return None


def _new_field(draft: Draft, subject: JavaClass) -> str | None:
    """Mockito would run the constructor before the stub fails, so that may hold no logic."""
    runner, creator = draft.habits.mock_runner, draft.values.creator(subject)
    if not runner or not creator or not creator.is_constructor or subject.outer:
        return None
    spans = [each.shape.span for each in subject.methods[creator.shape.name]]
    needs = collaborators(draft, subject)
    mocks = [(name, each) for name, each in needs if each and draft.values.can_mock(each)]
    if not mocks or len(mocks) < len(needs) or any(e and (e.branches or e.computes) for e in spans):
        return None
    names = draft.names
    is_jupiter = draft.habits.framework == JUPITER
    uses = (
        "org.junit.jupiter.api.extension.ExtendWith" if is_jupiter else "org.junit.runner.RunWith"
    )
    draft.annotations.append(f"@{names.type(uses)}({names.type(runner)}.class)")
    for name, each in mocks:
        draft.add_field("org.mockito.Mock", each.spelled(names), name)
    own = names.type(subject.name)
    return draft.add_field("org.mockito.InjectMocks", own, simple_name(subject.name))
