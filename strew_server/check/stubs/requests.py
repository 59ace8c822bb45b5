"""Writes the request to a handler, in short chains: each formatter breaks long ones its own way."""

from http import HTTPStatus

from strew_server.check.stubs.calling import write_check
from strew_server.check.stubs.clients import SERVLET, Client
from strew_server.check.stubs.draft import Draft
from strew_server.check.stubs.routes import Route
from strew_server.check.stubs.wrapping import Expression
from strew_server.check.stubs.written_types import TestType

_HTTP = "org.springframework.http"
_MATCHERS = {"CREATED": "isCreated", "ACCEPTED": "isAccepted", "NO_CONTENT": "isNoContent"}
_LONGEST_CHAIN = 70


def write_request(draft: Draft, route: Route, client: Client) -> None:
    draft.end_paragraph()
    if route.status not in _MATCHERS:
        route = route._replace(status="OK")
    writer = {
        "MockMvc": _mock_mvc,
        "WebTestClient": _web_test_client,
        "TestRestTemplate": _rest_template,
        "RestAssured": _rest_assured,
    }[client.kind]
    writer(draft, route, client.receiver)


def _mock_mvc(draft: Draft, route: Route, receiver: str) -> None:
    draft.values.throws.append("Exception")
    verb = draft.names.member(f"{SERVLET}.request.MockMvcRequestBuilders", route.verb.lower())
    status = draft.names.member(f"{SERVLET}.result.MockMvcResultMatchers", "status")
    check = f"{status}().{_matcher(route)}()"
    built = Expression(verb, [f'"{route.path}"'])
    request = str(built)
    if route.has_body or len(f"{receiver}perform({request}).andExpect({check});") > _LONGEST_CHAIN:
        builder = TestType(f"{SERVLET}.request.MockHttpServletRequestBuilder")
        request = draft.values.declare(builder, "request", built)
    if route.has_body:
        draft.add(f"{request}.contentType({_json(draft)}).content", '"{}"')
    draft.add(f"{receiver}perform({request}).andExpect", check)


def _web_test_client(draft: Draft, route: Route, receiver: str) -> None:
    uri = _uri(draft, route)
    request = f"{receiver}{route.verb.lower()}().uri({uri})"
    if route.has_body and route.verb in ("POST", "PUT", "PATCH"):
        spec = TestType(
            "org.springframework.test.web.reactive.server.WebTestClient.RequestBodySpec"
        )
        request = draft.values.declare(spec, "request", Expression(request))
        draft.add(f"{request}.contentType({_json(draft)}).bodyValue", '"{}"')
    draft.add(f"{request}.exchange().expectStatus().{_matcher(route)}")


def _rest_template(draft: Draft, route: Route, receiver: str) -> None:
    names, values, uri = draft.names, draft.values, _uri(draft, route)
    entity = "null"
    if route.has_body:
        empty = Expression(f"new {names.type('java.util.HashMap')}<>", [])
        body = values.declare(TestType("java.util.Map<java.lang.String, ?>"), "body", empty)
        entity = f"new {names.type(f'{_HTTP}.HttpEntity')}<>({body})"
    verb = f"{names.type(f'{_HTTP}.HttpMethod')}.{route.verb}"
    call = Expression(f"{receiver}exchange", [uri, verb, entity, "String.class"])
    response = values.declare(
        TestType(f"{_HTTP}.ResponseEntity<java.lang.String>"), "response", call
    )
    expected = f"{names.type(f'{_HTTP}.HttpStatus')}.{route.status}"
    write_check(draft, expected, f"{response}.getStatusCode()")


def _rest_assured(draft: Draft, route: Route, _: str) -> None:
    uri = _uri(draft, route)
    request = f"{draft.names.member('io.restassured.RestAssured', 'given')}()"
    if route.has_body:
        spec = TestType("io.restassured.specification.RequestSpecification")
        request = draft.values.declare(spec, "request", Expression(request))
        draft.add(f'{request}.contentType("application/json").body', '"{}"')
    code = str(HTTPStatus[route.status].value)
    draft.add(f"{request}.{route.verb.lower()}({uri}).then().statusCode", code)


def _uri(draft: Draft, route: Route) -> str:
    return draft.values.declare(TestType("java.lang.String"), "uri", Expression(f'"{route.path}"'))


def _json(draft: Draft) -> str:
    return f"{draft.names.type(f'{_HTTP}.MediaType')}.APPLICATION_JSON"


def _matcher(route: Route) -> str:
    return _MATCHERS.get(route.status, "isOk")
