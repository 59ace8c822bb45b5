"""Settings and OpenAPI files, however they are saved."""

import pytest

from strew_server.program.reach.edges.documents import properties_in, yaml_settings
from strew_server.program.reach.paths import asked_path, route_path
from tests.program.reach.support import program, reach_of

BEAN = """@SpringBootApplication class Main {}
    @Component @ConditionalOnProperty("shop.open") class Shop { Shop() {} }"""


@pytest.mark.parametrize(
    ("name", "data", "status"),
    [
        ("application.properties", b"\xef\xbb\xbfshop.open = true\r\n", "reached"),
        ("application.properties", b"# \xe9t\xe9\nshop.open:fal\\\n  se\n", "unreached"),
        ("application.properties", b"#shop.open=true\n", "unreached"),
        ("application.yml", "shop:\r\n  open: true\r\n".encode("utf-16"), "reached"),
        ("application.yml", b"version: @project.version@\nshop.open: true\n", "reached"),
        ("application.yml", b"a: 1\n---\nspring.profiles: x\nshop.open: true\n", "unreached"),
        ("application.yml", b"shop:\n  open: true\n broken: [\n", "unknown"),
    ],
)
def test_a_file_of_settings(tmp_path, name, data, status):
    (tmp_path / "src/main/resources").mkdir(parents=True)
    (tmp_path / "src/main/resources" / name).write_bytes(data)
    tests = "@SpringBootTest class AppTest { @Test void t() {} }"
    reach = reach_of(tmp_path, program(BEAN, tests=tests))
    assert [each.status for each in reach.methods(reach.paths[0])] == [status]


def test_documents_of_properties():
    assert properties_in("a=1\n#---\nb 2\n! c=3") == [{"a": "1"}, {"b": "2"}]


def test_aliases_cannot_make_a_file_endless():
    levels = "".join(f"l{n + 1}: &l{n + 1} [{', '.join([f'*l{n}'] * 9)}]\n" for n in range(30))
    (document,) = yaml_settings(f"l0: &l0 x\n{levels}")
    assert document["l0"] == "x"


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("http://localhost:*/oups?a=1", "/oups"),
        ("http://localhost:*", "*"),
        ("*/orders/{id}/", "*/orders/*"),
        ("/a/%d#top", "/a/*"),
    ],
)
def test_the_path_of_a_request(text, path):
    assert asked_path(text) == path


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("/a//{id:[0-9]{1,3}}/", "a/{}"),
        ("${api.root:/v1}/a", "v1/a"),
        ("${api.root}/{path: .+}", "*/**"),
        ("/a{/id}{?size}", "a/{}"),
    ],
)
def test_the_path_of_a_route(text, path):
    assert route_path(text) == path
