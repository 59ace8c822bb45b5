from tests.program.reach.cases.forms import MOCKITO, Case, binds, plain, resource, started, typed

STEP = 'class Steps { @Given("one") public void one() { A.a(); } }'
TRIP = """class Fuel { static int /*%s*/price() { return 1; } }
    class Trip { int /*yes*/cost() { return toll(); } int /*%s*/toll() { return Fuel.price(); } }"""
COMPARED = "class A { public boolean /*yes*/equals(Object other) { return true; } }"


def steps(imported, runner):
    source = "class A { static void /*%s*/a() {} }"
    more = f"--- src/test/java/app/Run.java\npackage app; import {runner}; class Run {{}}"
    return [
        Case(source % "yes", tests=STEP, more=more, imports=f"import {imported};"),
        Case(source % "unlikely", tests=STEP, imports=f"import {imported};"),
    ]


def mocks(mock, subject, imports=""):
    source = """class Store { void /*no*/save() {} }
        class Shop { Store store; void /*yes*/sell() { store.save(); } }"""
    return Case(
        source, tests=started("", f"{mock} {subject} Shop shop;", "shop.sell();"), imports=imports
    )


def with_mockito(source, code, body=""):
    return Case(source, tests=started("", body, code), imports=MOCKITO)


CASES = {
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
        ),
        Case(
            """class Zip { static Zip /*yes*/of(String text) { return null; } }
            class Pool { void /*yes*/close() {} }""",
            tests="""class AppTest { @AutoClose Pool pool = new Pool();
                @ParameterizedTest @ValueSource(strings = "1") void t(Zip zip) {} }""",
        ),
        Case(COMPARED, "assertEquals(new A(), null);"),
        Case(
            "class Order { /*maybe*/Order() {} }",
            "int any;",
            more=resource("junit-platform.properties", "order.default=app.Order"),
        ),
    ],
    "TestNG": [
        Case(
            "class A { static void /*yes*/a() {} static void /*yes*/b() {} }",
            tests="""class Rows { @DataProvider(name = "zips") static void rows() { A.b(); } }
            class AppTest { @DataProvider void rows() { A.a(); }
                @Test(dataProvider = "zips", dataProviderClass = Rows.class) void t() {} }""",
        )
    ],
    "ArchUnit": [
        Case(
            "class A { /*no*/A() {} }",
            'classes().that().belongTo(A.class).resideIn("app.A");',
            imports="import com.tngtech.archunit.lang.ArchRule;",
        )
    ],
    "jqwik": [
        Case(
            "class A { static void /*maybe*/a() {} }",
            tests="""class AppTest { void sizes() { A.a(); }
                @Test void t(@ForAll("sizes") int size) {} }""",
        )
    ],
    "Cucumber": steps("io.cucumber.java.en.Given", "io.cucumber.junit.Cucumber"),
    "JBehave": steps("org.jbehave.core.annotations.Given", "org.jbehave.core.junit.JUnitStories"),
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
        mocks("Store store = mock();", "@InjectMocks"),
        mocks("Store store; @BeforeEach void up() { store = mock(); }", "@InjectMocks"),
        with_mockito("abstract class A { void /*yes*/a() {} }", "a.a();", "@Spy A a;"),
        with_mockito(
            "abstract class A { void /*yes*/a() {} }",
            "a.a();",
            "@Mock(answer = Answers.CALLS_REAL_METHODS) A a;",
        ),
        with_mockito(
            "class A { int /*yes*/a() { return 1; } void /*yes*/b() {} void /*no*/c() {} }",
            "when(a.a()).thenCallRealMethod(); doCallRealMethod().when(a).b(); a.c();",
            "@Mock A a;",
        ),
        with_mockito(
            TRIP % ("unlikely", "yes"),
            "mockStatic(Fuel.class).when(Fuel::price); new Trip().cost();",
        ),
        with_mockito(
            TRIP % ("unlikely", "unlikely"),
            "Trip trip = spy(new Trip()); doReturn(5).when(trip).toll(); trip.cost();",
        ),
        with_mockito(
            "class A { B b() { return null; } } class B { void /*maybe*/go() {} }",
            "mock(A.class, RETURNS_DEEP_STUBS).b().go();",
        ),
        with_mockito(
            "class Rates {} class Till { void /*likely*/setRates(Rates rates) {} }",
            "",
            "@Mock Rates rates; @InjectMocks Till till;",
        ),
        with_mockito(
            """class Missing extends RuntimeException {}
            class Advice { @ExceptionHandler(Missing.class) void /*likely*/missing() {} }""",
            "new Advice(); doThrow(Missing.class); isNotFound();",
        ),
        typed("spy(new A())", MOCKITO),
    ],
    "EasyMock": [mocks("Store store = createMock(Store.class);", "@TestSubject")],
    "JMockit and MockK": [mocks("@Injectable Store store;", "@Tested")],
    "Bean testers": [
        binds("nl.jqno.equalsverifier"),
        Case(
            COMPARED,
            "EqualsVerifier.forClass(A.class).verify();",
            imports="import nl.jqno.equalsverifier.EqualsVerifier;",
        ),
    ],
    "Reflection helpers": [
        Case(
            "class A { private void /*maybe*/hidden() {} }",
            'Helpers.invokeMethod(new A(), "hidden");',
            imports="import org.lib.Helpers;",
        )
    ],
}
