"""The HTTP client through which a stub reaches a handler, as the project's tests set it up."""

import re
from typing import Literal, NamedTuple

from strew_server.check.stubs.calling import collaborators
from strew_server.check.stubs.draft import Draft, fields_of, is_inherited
from strew_server.check.stubs.habits import JUNIT3
from strew_server.check.stubs.routes import Route
from strew_server.check.stubs.wrapping import Expression
from strew_server.check.stubs.written_types import TestType
from strew_server.java.shapes import CONSTRUCTOR, FieldShape, Modifier
from strew_server.program.java_class import JavaClass
from strew_server.program.symbols import simple_name

Kind = Literal["MockMvc", "WebTestClient", "TestRestTemplate", "RestAssured"]
_HELD: tuple[Kind, ...] = ("MockMvc", "WebTestClient", "TestRestTemplate")
_SIGNS = (*_HELD, "MockMvcRequestBuilders", "RestAssured", "QuarkusTest")
_AUTOWIRED = "org.springframework.beans.factory.annotation.Autowired"
SERVLET = "org.springframework.test.web.servlet"
_SLICES = ("WebMvcTest", "WebFluxTest")
_STARTS = ("SpringBootTest", "QuarkusTest", "MicronautTest", *_SLICES)
_COPIED = re.compile(
    rf"{'|'.join(_STARTS)}|AutoConfigure\w+|ActiveProfiles|WithMockUser|Transactional|RunWith"
)
_MOST_MODELS = 10
_NAME = re.compile(r'"(?:[^"\\]|\\.)*"|(?<![\w.])[A-Z][\w$]*')


class Client(NamedTuple):
    kind: Kind
    receiver: str = ""
    """With its dot. Empty where the test inherits or imports the call."""


def client_for(draft: Draft, subject: JavaClass, route: Route) -> Client | None:
    """None where the project's tests call their handlers directly."""
    if draft.test_class:
        return _client_in(draft, draft.test_class)
    if draft.habits.framework == JUNIT3:
        return None
    backlinks = draft.sources.index.backlinks()
    users = backlinks.mentioning(_SIGNS)
    kind_of_class = re.findall("[A-Z][a-z]*", simple_name(subject.name))[-1:]
    tests = draft.neighbours.in_module
    alike = {each.path for each in tests if any(e in each.path for e in kind_of_class)}
    paths = [each.path for each in draft.neighbours.tests if each.path in users | alike]
    for path in paths[:_MOST_MODELS] if tests else ():
        model = draft.sources.first_class(path)
        if model and (client := _client_in(draft, model)):
            if client.kind == "MockMvc" and not route.is_spring:
                continue
            return _like(draft, subject, model, client)
    build = draft.neighbours.build
    has_mock_mvc = "spring-boot-starter-test" in build and re.search(r"boot-starter-web\b", build)
    return _standalone(draft, subject) if has_mock_mvc and route.is_spring and not alike else None


def _client_in(draft: Draft, test: JavaClass) -> Client | None:
    if held := _held(test):
        kind, _, field = held
        prefix = "" if field.modifiers & Modifier.STATIC else draft.habits.field_prefix
        return Client(kind, f"{prefix}{field.name}.")
    for helper in test.visible_methods("perform"):
        takes = helper.shape.parameters
        if helper.shape.returns == "ResultActions" and takes == ("MockHttpServletRequestBuilder",):
            return Client("MockMvc")
    imports = (*test.file.shape.imports, *test.file.shape.static_imports)
    is_rest_assured = any(each.startswith("io.restassured.RestAssured") for each in imports)
    return Client("RestAssured") if is_rest_assured else None


def _held(test: JavaClass) -> tuple[Kind, JavaClass, FieldShape] | None:
    fields = list(fields_of(test))
    found = ((kind, *each) for kind in _HELD for each in fields if each[1].type == kind)
    return next(found, None)


def _like(draft: Draft, subject: JavaClass, model: JavaClass, client: Client) -> Client | None:
    """Gives a new class what the model has in order to make its requests."""
    held, base = _held(model), _base_of(draft, model)
    marks = {each.name for each in model.shape.annotations}
    is_inherited_client = base and (
        held[1] is not model and is_inherited(held[2].modifiers, held[1], draft.names.package)
        if held
        else "perform" not in model.methods
    )
    is_injected = held and any(each.name == "Autowired" for each in held[2].annotations)
    if not (is_inherited_client or is_injected or client.kind == "RestAssured"):
        return _standalone(draft, subject) if client.kind == "MockMvc" else None
    if base:
        draft.names.inherit(base)
        draft.superclass = draft.names.type(base.name)
    _copy_annotations(draft, subject, model)
    if held and not is_inherited_client:
        type_name = draft.values.types.qualified(client.kind, held[1]) or f"{SERVLET}.MockMvc"
        field = draft.add_field(_AUTOWIRED, draft.names.type(type_name), held[2].name)
        client = Client(client.kind, f"{field}.")
    mock_bean = draft.neighbours.imported(r"\.Mock(?:ito)?Bean$")
    if mock_bean and marks.intersection(_SLICES):
        for name, each in collaborators(draft, subject):
            if each and draft.values.can_mock(each):
                draft.add_field(mock_bean, each.spelled(draft.names), name)
    return client


def _base_of(draft: Draft, model: JavaClass) -> JavaClass | None:
    """Its superclass, if extending that takes no code and brings no test cases."""
    base = model.find_class(model.shape.superclass) if model.shape.superclass else None
    if not isinstance(base, JavaClass) or not draft.names.can_name(base):
        return None
    lineage = [each for each in base.lineage if each.in_project]
    files = (draft.sources.index.file(each.file.path) for each in lineage)
    has_cases = any(each and each.counts.test_cases for each in files)
    is_whole = not any(m.is_abstract for each in lineage for m in each.declared_methods())
    is_simple = any(not each.parameters for each in base.methods.get(CONSTRUCTOR, ()))
    return base if is_whole and is_simple and not has_cases else None


def _copy_annotations(draft: Draft, subject: JavaClass, model: JavaClass) -> None:
    declaration, names = draft.sources.declaration(model), draft.names
    if declaration is None:
        return
    for name, node in declaration.file.annotations(declaration.node).items():
        text = declaration.file.of(node)
        if name in _SLICES:
            text = f"@{declaration.file.name_of(node)}({subject.name}.class)"
        elif not (_COPIED.fullmatch(name) or isinstance(model.find_class(name), JavaClass)):
            continue
        used = [each for each in _NAME.findall(text) if not each.startswith('"')]
        found = {each: _imported(draft, each, model) for each in used}
        if all(found.values()):
            text = _NAME.sub(lambda each, found=found: found.get(each[0]) or each[0], text)  # type: ignore[misc]
            draft.annotations.append(text.replace(subject.name, names.type(subject.name), 1))


def _imported(draft: Draft, name: str, model: JavaClass) -> str | None:
    if model.file.imports_by_name(name):
        owner = model.file.static_owners(name)[0]
        return draft.names.member(owner if isinstance(owner, str) else owner.name, name)
    qualified = draft.values.types.qualified(name, model)
    return qualified and draft.names.type(qualified)


def _standalone(draft: Draft, subject: JavaClass) -> Client:
    values = draft.values
    setup = draft.names.member(f"{SERVLET}.setup.MockMvcBuilders", "standaloneSetup")
    builder = Expression(setup, [values.subject(subject)])
    name = values.declare(TestType(f"{SERVLET}.setup.StandaloneMockMvcBuilder"), "setup", builder)
    built = Expression(f"{name}.build", [])
    return Client("MockMvc", f"{values.declare(TestType(f'{SERVLET}.MockMvc'), 'mockMvc', built)}.")
