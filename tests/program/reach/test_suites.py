"""Where reach starts, and what mocks, containers and requests make of it."""

import pytest

from tests.program.reach.support import check, method_named

SPRING = """import org.springframework.stereotype.*;
    import org.springframework.web.bind.annotation.*;
import org.springframework.test.web.servlet.MockMvc; import org.mockito.*;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.*;"""


def test_set_up_sources_nesting_and_inheritance(tmp_path):
    source = """class A {
        static void /*yes*/before() {} static void /*yes*/source() {} static void /*yes*/nested() {}
        static void /*yes*/inherited() {} static void /*no*/disabled() {}
            static void /*no*/helper() {}
        static void /*no*/orphan() {}
    }"""
    tests = """
        abstract class Base { @BeforeEach void up() { A.before(); } @Test void t() {
            A.inherited(); } }
        abstract class Orphan { @Test void t() { A.orphan(); } }
        class AppTest extends Base {
            static List<Integer> rows() { A.source(); return null; }
            @ParameterizedTest @MethodSource("rows") void p(int row) {}
            @Nested class Inner { @Test void n() { A.nested(); } }
            @Disabled @Test void off() { A.disabled(); }
            void unused() { A.helper(); }
        }"""
    check(tmp_path, source, tests=tests)


def test_tests_of_a_kind_that_strew_does_not_know(tmp_path):
    source = "class A { static void /*maybe*/a() {} static void /*maybe*/b() {} }"
    tests = """class OneTest { @org.lib.Scenario void one() { A.a(); } }
        class Base {} class Two extends Base { public void testTwo() { A.b(); } }"""
    check(tmp_path, source, tests=tests)


def test_a_contract_runs_on_the_class_that_each_subclass_makes(tmp_path):
    source = """interface Box { void put(); void take(); }
        class Tin implements Box { public void /*yes*/put() {} public void /*no*/take() {} }
        class Jar implements Box { public void /*no*/put() {} public void /*yes*/take() {} }"""
    tests = """abstract class Contract { abstract Box make(); @Test void puts() { make().put(); } }
        class TinTest extends Contract { Box make() { return new Tin(); } }
        class JarTest { @Test void takes() { Box box = new Jar(); box.take(); } }"""
    check(tmp_path, source, tests=tests)


def test_a_mock_is_no_instance_though_another_test_makes_one(tmp_path):
    source = """class Store { void /*yes*/load() {} void /*no*/save() {} void /*no*/drop() {} }
        class Shop { Store store; void /*yes*/sell() { store.save(); } }
        class Till { void /*yes*/open() {} }"""
    tests = """class StoreTest { @Test void loads() { new Store().load(); } }
        class ShopTest {
            @Mock Store store; @InjectMocks Shop shop; @Spy Till till;
            @Test void sells() { shop.sell(); till.open(); Mockito.verify(store).drop(); }
        }
        class OtherTest { @Test void mocks() { Store s = Mockito.mock(Store.class); s.save(); } }"""
    check(tmp_path, source, tests=tests, imports="import org.mockito.*;")


def test_a_value_that_nothing_accounts_for(tmp_path):
    """The test would fail without its own. The product may never come to use its."""
    source = """class A { B b; void /*yes*/a() { b.b(); } void /*no*/idle() {} }
        class B { void /*unlikely*/b() {} }"""
    check(tmp_path, source, tests="class AppTest { A given; @Test void t() { given.a(); } }")


def test_inherited_nested_tests_run_with_the_subclasss_set_up(tmp_path):
    source = (
        "interface Box { void put(); } class Tin implements Box { public void /*yes*/put() {} }"
    )
    tests = """abstract class Contract { Box box;
            @Nested class Empty { @Test void t() { box.put(); } } }
        class TinTest extends Contract { @BeforeEach void up() { box = new Tin(); } }"""
    check(tmp_path, source, tests=tests)


WEB = """
    @SpringBootApplication class Main {}
    interface Prices { int of(int id); }
    @Service class Catalogue implements Prices { public int /*%s*/of(int id) { return id; } }
    class Item { void /*maybe*/setName(String name) {} }
    @RestController @RequestMapping("/items") class Items {
        Prices prices;
        @GetMapping("/{id}") int /*yes*/one(int id) { return prices.of(id); }
        @GetMapping("/new") void /*no*/form() {}
        @DeleteMapping("/{id}") void /*no*/remove(int id) {}
        @RequestMapping(method = RequestMethod.POST) void /*yes*/add(@RequestBody Item item) {}
        @GetMapping void /*no*/getAll() {}
        @ModelAttribute void /*yes*/model() {}
        @ExceptionHandler void /*no*/failed() {}
    }
    @RestController class Others { @GetMapping("/others") void /*no*/all() {} }
"""
REQUESTS = """MockMvc mvc; static final String ITEMS = "/items";
    @Test void t() { int id = 1; mvc.perform(get(ITEMS + "/" + id));
        mvc.perform(post("/items?x=1")); }"""


@pytest.mark.parametrize(
    ("start", "service"),
    [
        ("@SpringBootTest class AppTest {", "yes"),
        ("@SpringBootTest class AppTest { @MockBean Prices prices;", "no"),
        ("@WebMvcTest(Items.class) class AppTest { @MockitoBean Prices prices;", "no"),
        ("@SpringBootTest @interface Whole {} @Whole class AppTest {", "yes"),
    ],
)
def test_requests_and_beans(tmp_path, start, service):
    check(tmp_path, WEB % service, tests=f"{start} {REQUESTS} }}", imports=SPRING)


def test_a_request_whose_path_is_computed(tmp_path):
    source = """@RestController class C {
        @GetMapping("/a") void /*maybe*/a() {} @PostMapping("/b") void /*no*/b() {} }"""
    tests = (
        "@WebMvcTest class AppTest { MockMvc m; @Test void t() { m.perform(get(Urls.first()));"
        ' m.perform(get("/")); '
        "} }"
    )
    check(tmp_path, source, tests=tests, imports=SPRING)


def test_a_quarkus_resource(tmp_path):
    source = """class Greeter { String /*yes*/greet() { return ""; } }
        @Dependent class Wiring { @Produces Greeter /*yes*/make() { return new Greeter(); } }
        @Path("/hello") class Hello {
            @Inject Greeter greeter;
            @GET @Path("{name}") String /*yes*/one() { return greeter.greet(); }
            @GET String /*no*/all() { return ""; }
        }"""
    tests = """@QuarkusTest class AppTest {
        @Test void t() { given().when().get("/hello/x"); new HashMap<>().get(this); } }"""
    check(tmp_path, source, tests=tests, imports="import static io.restassured.RestAssured.*;")


def test_data_that_a_library_fills_in(tmp_path):
    source = """class A { void /*maybe*/setA(int a) {} } class B { void /*maybe*/setB(int b) {} }
        class D { void /*no*/setD(int d) {} }"""
    test = "Json.read(A[].class); Json.read(new TypeReference<List<B>>() {}); new D();"
    check(tmp_path, source, test, imports="import org.lib.*;")


def test_what_a_context_starts(tmp_path):
    source = """@SpringBootApplication class Main { @Bean Object /*yes*/clock() { return null; } }
        @Component class Job { @Scheduled void /*maybe*/tick() {} void /*no*/idle() {} }
        @Component @Profile("x") class Rare { /*no*/Rare() {} }
        @DgsComponent class Fetcher { @DgsQuery void /*maybe*/find() {} void /*no*/idle() {} }
        class Plain { @Scheduled void /*no*/tick() {} }"""
    check(
        tmp_path,
        source,
        tests="@SpringBootTest class AppTest { @Test void t() {} }",
        imports=SPRING,
    )


def test_names_in_resources(tmp_path):
    more = """
        --- src/main/resources/META-INF/services/app.Plug
        app.deep.Found
        --- src/main/java/app/deep/Found.java
        package app.deep; public class Found implements app.Plug { public void /*yes*/on() {} }
        --- docs/notes.xml
        <a>app.deep.Told</a>
        --- src/main/java/app/deep/Told.java
        package app.deep; public class Told implements app.Plug { public void /*no*/on() {} }
    """
    source = "interface Plug { void on(); }"
    check(tmp_path, source, "ServiceLoader.load(Plug.class).forEach(Plug::on);", more=more)


def test_providers_in_a_module(tmp_path):
    source = "interface Plug { void on(); } class Found implements Plug { void /*yes*/on() {} }"
    more = "--- src/main/java/module-info.java\nmodule app { provides app.Plug with app.Found; }"
    check(tmp_path, source, "ServiceLoader.load(Plug.class).forEach(Plug::on);", more=more)


@pytest.mark.parametrize(
    ("folder", "code", "status"),
    [
        ("main", "Class.forName(a);", "unlikely"),
        ("main", 'load("META-INF/plugins.properties");', "likely"),
        ("test", "Class.forName(a);", "likely"),
    ],
)
def test_how_likely_a_resource_is_to_be_read(tmp_path, folder, code, status):
    more = f"--- src/{folder}/resources/META-INF/plugins.properties\nfirst=app.Found"
    check(tmp_path, f"class Found {{ /*{status}*/Found() {{}} }}", code, more=more)


def test_a_resource_that_nothing_reads(tmp_path):
    more = "--- src/main/resources/plugins.properties\nfirst=app.Found"
    check(tmp_path / "a", "class Found { /*no*/Found() {} }", "int nothing;", more=more)
    reach = check(
        tmp_path / "b", "class Found { /*maybe*/Found() {} }", "Class.forName(a);", more=more
    )
    found = reach.methods("src/main/java/app/App.java")[0]
    assert "plugins.properties" in reach.reason(found)
    assert reach.guessed_from(found) == "app.AppTest"


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("source/app/deep/plugins.properties", "maybe"),
        ("src/main/resources/app/build/plugins.txt", "maybe"),
        ("conf/plugins.xml", "maybe"),
        ("config/spotbugs-exclude.xml", "no"),
        ("target/classes/plugins.properties", "no"),
    ],
)
def test_where_a_resource_may_lie(tmp_path, path, status):
    more = f"""
        --- {path}
        first=app.deep.Found
        --- src/main/java/app/deep/Found.java
        package app.deep; public class Found {{ /*{status}*/Found() {{}} }}
    """
    check(tmp_path, "", "Class.forName(name);", more=more)


def test_a_package_that_a_setting_names(tmp_path):
    more = """
        --- src/main/resources/application.properties
        mybatis.type-handlers-package=app.sql
        logging.level.root=app.web
        --- src/main/java/app/sql/Dates.java
        package app.sql; class Dates implements org.lib.Handler { public void /*maybe*/set() {} }
        --- src/main/java/app/web/Hook.java
        package app.web; class Hook implements org.lib.Handler { public void /*no*/set() {} }
    """
    check(tmp_path, "", tests="@MybatisTest class AppTest { @Test void t() {} }", more=more)


def test_generated_code_carries_calls(tmp_path):
    more = """
        --- src/main/java/app/Parser.java
        /* Generated by a tool. Do not edit. */
        package app; class Parser { void parse() { new Tree().grow(); } }
        --- src/main/antlr4/Missing.g4
        rule : { new Tree().prune(); } ;
    """
    source = "class Tree { void /*yes*/grow() {} void /*maybe*/prune() {} void /*no*/fell() {} }"
    reach = check(tmp_path, source, "new Parser().parse(); new MissingParser();", more=more)
    assert not method_named(reach, "prune").untested
    assert reach.paths == ["src/main/java/app/App.java"]


@pytest.mark.parametrize(("port", "status"), [("MOCK", "no"), ("RANDOM_PORT", "maybe")])
def test_only_a_real_server_runs_a_page(tmp_path, port, status):
    more = "--- src/main/webapp/cart.jsp\n<%= Cart.total() %>"
    tests = f"@SpringBootTest(webEnvironment = {port}) class AppTest {{ @Test void t() {{}} }}"
    check(
        tmp_path, f"class Cart {{ static void /*{status}*/total() {{}} }}", tests=tests, more=more
    )


def test_tests_in_other_languages(tmp_path):
    source = """class A { void /*yes*/a() {} int /*maybe*/getSize() { return 1; }
        void /*no*/b() {} }
        class B { void /*yes*/c() {} B /*likely*/plus(B b) { return b; } }
        class Mocked { void /*maybe*/d() {} }
        class S { void /*yes*/step() {} }"""
    more = """
        --- src/test/kotlin/app/ATest.kt
        package app
        import org.junit.jupiter.api.Test
        class ATest { @Test fun `it works`() { val x = A(); x.a(); x.size } } // b()
        --- src/test/groovy/app/BSpec.groovy
        package app
        class BSpec extends spock.lang.Specification {
            def m = Mock(Mocked)
            def "works"() { expect: new B().c(); m.d() }
        }
        --- src/test/java/app/Steps.java
        package app; import io.cucumber.java.de.*; import io.cucumber.junit.Cucumber;
        public class Steps { @Angenommen("es gibt eins") public void given() { new S().step(); } }
    """
    check(tmp_path, source, more=more)
