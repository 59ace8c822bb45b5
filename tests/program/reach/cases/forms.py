"""The forms that many cases share."""

from typing import NamedTuple

BOOT = "@SpringBootApplication class Main {}"
MOCK_MVC = """import org.springframework.test.web.servlet.MockMvc;
    import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.*;"""
REST_ASSURED = "import static io.restassured.RestAssured.*;"
MOCKITO = "import static org.mockito.Mockito.*;"


class Case(NamedTuple):
    """The arguments of `support.check`."""

    source: str
    test: str = ""
    tests: str = ""
    more: str = ""
    imports: str = ""


def started(annotation, body="", code=""):
    return f"{annotation} class AppTest {{ {body} @Test void t() {{ {code} }} }}"


def resource(name, text):
    return f"--- src/main/resources/{name}\n{text}\n"


def asks(source, code, body="", start="@WebMvcTest", more="", imports=MOCK_MVC):
    """A test that makes requests through MockMvc."""
    tests = started(start, f"MockMvc mvc; {body}", code)
    return Case(source, tests=tests, more=more, imports=imports)


def finds_every_bean(annotation):
    return Case("@Singleton class A { /*yes*/A() {} }", tests=started(annotation))


def inert(annotation):
    return Case(f"class A {{ {annotation} void /*no*/a() {{}} }}", "new A();")


def plain(imported):
    """It is given an object, and reads none of its properties."""
    source = "class A { int /*no*/getA() { return 1; } }"
    return Case(source, "Lib.take(new A());", imports=f"import {imported}.Lib;")


def binds(imported):
    """It reads the properties even of what it is given as an `Object`."""
    source = "class A { int /*maybe*/getA() { return 1; } }"
    return Case(source, "Object a = new A(); Lib.take(a);", imports=f"import {imported}.Lib;")


def mapper(annotation):
    source = f"""class A {{ void /*maybe*/setA(int a) {{}} }}
        {annotation} interface Port {{ A fetch(); }}"""
    return Case(source, tests=started("", "Port port;", "port.fetch();"))


def generated(name):
    source = "abstract class Car { void /*yes*/go() {} }"
    return Case(source, f"Car car = {name}.create(); car.go();")


def typed(call, imports=""):
    """The call gives an `A`, so that another class's method of the same name is not called."""
    source = "class A { void /*yes*/go() {} } class B { void /*no*/go() {} }"
    return Case(source, f"new A(); new B(); {call}.go();", imports=imports)
