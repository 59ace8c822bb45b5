"""For each framework's row, a synthetic program whose answer rests on it."""

from typing import NamedTuple


class Case(NamedTuple):
    """The arguments of `support.check`."""

    source: str
    test: str = ""
    tests: str = ""
    more: str = ""
    imports: str = ""


def started(annotation, body=""):
    return f"{annotation} class AppTest {{ {body} @Test void t() {{}} }}"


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
    return Case(source, tests="class AppTest { Port port; @Test void t() { port.fetch(); } }")


def generated(name):
    return Case("class Car { /*maybe*/Car() {} }", f"{name}.create();")


def browser(imported):
    source = '@RestController class C { @GetMapping("/a") void /*maybe*/a() {} }'
    return Case(source, "new C();", imports=f"import {imported};")


def steps(imported):
    tests = 'class Steps { @Given("one") public void one() { A.a(); } }'
    return Case("class A { static void /*yes*/a() {} }", tests=tests, imports=f"import {imported};")


def mocks(mock, subject):
    source = """class Store { void /*no*/save() {} }
        class Shop { Store store; void /*yes*/sell() { store.save(); } }"""
    tests = f"class AppTest {{ {mock} {subject} Shop shop; @Test void t() {{ shop.sell(); }} }}"
    return Case(source, tests=tests)


BOOT = "@SpringBootApplication class Main {}"

CASES = {
    "Spring": [
        Case(
            """@ComponentScan @Configuration class Wiring {
                @Bean Pool /*yes*/pool() { return new Pool(); } }
            class Pool { void /*maybe*/shutdown() {} }
            @Service class Prices { /*yes*/Prices() {} int /*no*/getRate() { return 1; }
                @Transactional(rollbackFor = Failure.class) void /*yes*/sell() {}
                @Async void /*no*/later() {} }
            class Failure { void /*no*/explain() {} }
            @Component @Profile("x") class Rare { /*maybe*/Rare() {} }
            class Extra { /*yes*/Extra() {} }
            class Till { /*yes*/Till() {} }""",
            tests="""@ContextConfiguration(classes = Wiring.class) @Import(Extra.class)
                class AppTest { @Autowired Till till; Prices prices;
                    @Test void t() { prices.sell(); BeanUtils.copy(1); } }""",
            imports="import org.springframework.beans.BeanUtils;",
        ),
        Case(
            "@Component class A { /*maybe*/A() {} }",
            "new AnnotationConfigApplicationContext();",
        ),
    ],
    "Spring Boot": [
        Case(
            f"""{BOOT} @Component class A {{ /*yes*/A() {{}} }}
            @Component class B {{ /*no*/B() {{}} }}
            @ConfigurationProperties class Limits {{ void /*maybe*/setMost(int most) {{}} }}""",
            tests=started("@SpringBootTest", "@MockBean B b;"),
        ),
        Case("@RestController class C { /*yes*/C() {} }", tests=started("@WebMvcTest")),
        Case("@JsonComponent class C { /*maybe*/C() {} }", tests=started("@JsonTest")),
    ],
    "Spring Web": [
        Case(
            """@RestController class C {
                @PostMapping("/a") void /*yes*/upload() {} @ModelAttribute void /*yes*/model() {}
                @ExceptionHandler(Failure.class) void /*maybe*/failed() {} }
            class Failure { void /*no*/explain() {} }""",
            'new C(); multipart("/a");',
            imports="import org.springframework.test.web.servlet.MockMvc;",
        ),
        Case(
            "@RestController class C { @ExceptionHandler void /*no*/failed() {} }",
            "new C();",
        ),
        Case("@Controller class C { /*yes*/C() {} }", tests=started("@WebFluxTest")),
    ],
    "Spring Security": [inert('@PreAuthorize("x")')],
    "Spring GraphQL": [
        Case(
            "@Controller class Books { @QueryMapping void /*maybe*/all() {} }",
            tests='@GraphQlTest class AppTest { @Test void t() { tester.document("{ all }"); } }',
        ),
        Case("class Books { @QueryMapping void /*no*/all() {} }", "new Books();"),
    ],
    "Spring Data": [
        Case(
            """class A { int /*no*/getA() { return 1; } }
            interface Store extends CrudRepository<A, Long> {}""",
            tests="class AppTest { Store store; @Test void t() { store.save(new A()); } }",
            imports="import org.springframework.data.repository.CrudRepository;",
        )
    ],
    "CDI": [
        Case(
            """@ApplicationScoped class A { @PostConstruct void /*yes*/up() {}
                @Produces Object /*yes*/make() { return null; }
                void /*maybe*/hear(@Observes Object event) {} }""",
            tests=started("@QuarkusTest"),
        )
    ],
    "Servlets": [Case("@WebFilter class A { /*yes*/A() {} }", tests=started("@QuarkusTest"))],
    "JAX-RS": [
        Case(
            """@Path("/a") class A { @GET @Path("b") void /*yes*/b() {}
                @GET @Path("c") void /*no*/c() {} }""",
            'new A(); target.path("/a/b");',
            imports="import jakarta.ws.rs.client.WebTarget;",
        )
    ],
    "Quarkus": [finds_every_bean("@QuarkusTest")],
    "Micronaut": [finds_every_bean("@MicronautTest")],
    "Helidon": [finds_every_bean("@HelidonTest")],
    "Guice": [Case("@Singleton class A { /*maybe*/A() {} }", "Guice.createInjector();")],
    "Dagger": [generated("DaggerCar")],
    "REST Assured": [
        Case(
            '@Path("/a") class A { @GET void /*maybe*/a() {} }',
            'new A(); given().basePath("/a");',
            imports="import static io.restassured.RestAssured.*;",
        )
    ],
    "Feign": [mapper("@FeignClient")],
    "Plain HTTP clients": [browser("java.net.http.HttpClient")],
    "Browsers": [browser("org.openqa.selenium.WebDriver")],
    "JPA": [
        Case(
            """@Entity class A { /*maybe*/A() {} void /*no*/setA(int a) {} }
            @Entity class B { @Id int getB() { return 1; } void /*maybe*/setB(int b) {} }""",
            tests=started("@DataJpaTest"),
        )
    ],
    "MyBatis": [Case("@Entity class A { /*maybe*/A() {} }", tests=started("@MybatisTest"))],
    "Room and Doma": [mapper("@Dao")],
    "MapStruct": [generated("CarImpl")],
    "Flyway": [
        Case(
            "",
            tests=started("@JdbcTest"),
            more="""
            --- src/main/java/db/migration/V1.java
            package db.migration; class V1 extends org.lib.Step { public void /*maybe*/up() {} }
            """,
        )
    ],
    "Lombok": [
        Case("@ToString class A { int /*maybe*/getA() { return 1; } }", "new A();"),
        Case(
            "@Slf4j class A implements org.lib.Hook { /*no*/A() {} }",
            tests=started("@SpringBootTest"),
        ),
    ],
    "AutoValue and Immutables": [generated("AutoValue_Car"), generated("ImmutableCar")],
    "Jackson": [
        binds("com.fasterxml.jackson.databind"),
        Case("class A { void /*maybe*/setA(int a) {} }", "new TypeReference<List<A>>() {};"),
    ],
    "Gson": [binds("com.google.gson")],
    "JAXB": [binds("jakarta.xml.bind")],
    "Bean Validation": [binds("jakarta.validation")],
    "Other formats": [binds("org.yaml.snakeyaml")],
    "Bean copiers": [binds("org.modelmapper")],
    "Templates and expressions": [binds("freemarker.template")],
    "JUnit": [
        Case(
            """class A { static void /*yes*/up() {} static void /*yes*/rule() {}
                static void /*maybe*/condition() {} static void /*maybe*/other() {} }
            class Failure { /*no*/Failure() {} }""",
            tests="""class AppTest { void setUp() { A.up(); } @Rule void rule() { A.rule(); }
                    boolean ready() { A.condition(); return true; }
                    @Test @EnabledIf("ready") void t() { assertThrows(Failure.class, null); } }
                @RunWith(Odd.class) class Other { void any() { A.other(); } }""",
            imports="import org.lib.Odd;",
        )
    ],
    "TestNG": [
        Case(
            "class A { static void /*yes*/a() {} }",
            tests=started("", "@DataProvider void rows() { A.a(); }"),
        )
    ],
    "jqwik": [
        Case(
            "class A { static void /*maybe*/a() {} }",
            tests="""class AppTest { void sizes() { A.a(); }
                @Test void t(@ForAll("sizes") int size) {} }""",
        )
    ],
    "Cucumber": [steps("io.cucumber.java.en.Given")],
    "JBehave": [steps("org.jbehave.core.annotations.Given")],
    "AssertJ": [
        Case(
            """class A { int /*maybe*/getA() { return 1; }
                void /*no*/exists() {} void /*maybe*/go() {} }""",
            """assertThat(new A()).usingRecursiveComparison().exists();
            assertThat(new A()).actual().go();""",
            imports="import static org.assertj.core.api.Assertions.*;",
        )
    ],
    "Hamcrest": [plain("org.hamcrest")],
    "Mockito": [
        mocks("@Mock Store store;", "@InjectMocks"),
        mocks("Store store = mock(Store.class);", "@Spy"),
        Case(
            "abstract class A { void /*yes*/a() {} }",
            tests="""class AppTest { @Mock(answer = Answers.CALLS_REAL_METHODS) A a;
                @Test void t() { a.a(); } }""",
        ),
    ],
    "EasyMock": [mocks("Store store = createMock(Store.class);", "@TestSubject")],
    "JMockit and MockK": [mocks("@Injectable Store store;", "@Tested")],
    "Bean testers": [binds("nl.jqno.equalsverifier")],
    "Reflection helpers": [
        Case(
            "class A { private void /*maybe*/hidden() {} }",
            'Helpers.invokeMethod(new A(), "hidden");',
            imports="import org.lib.Helpers;",
        )
    ],
    "The JDK": [inert("@Deprecated")],
    "Static analysers": [inert("@Nullable")],
    "Swagger": [inert("@Operation")],
    "Micrometer": [inert("@Timed")],
    "Logging": [plain("org.slf4j")],
    "Utilities": [plain("com.google.common.base")],
    "Reactive streams": [plain("reactor.test")],
}
