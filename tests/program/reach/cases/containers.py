from tests.program.reach.cases.forms import (
    REST_ASSURED,
    Case,
    finds_every_bean,
    mapper,
    started,
)

QUARKUS = started("@QuarkusTest")
JAX_RS = "import jakarta.ws.rs.client.WebTarget;"
BAYS = """@Path("/bays") class Bays {
    @GET @Path("free") void /*%s*/free() {} @POST @Path("free") void /*%s*/take() {} }"""
FREE = BAYS % ("yes", "no")
ORDERS = """@Controller("orders") class Orders {
    @Get("/{id}") void /*yes*/one() {} @Post void /*no*/add() {} }"""


def by_target(source, code):
    return Case(source, f"WebTarget target = null; {code}", imports=JAX_RS)


def by_rest_assured(source, code, start="@QuarkusTest", body=""):
    return Case(source, tests=started(start, body, code), imports=REST_ASSURED)


CASES = {
    "CDI": [
        Case(
            """@ApplicationScoped class A { @PostConstruct void /*yes*/up() {}
                @Produces Object /*yes*/make() { return null; } }
            class Bare { void /*maybe*/hear(@Observes Object event) {} }""",
            tests=QUARKUS,
        ),
        Case(
            """class Store { void /*yes*/save() {} }
            class Shop { @Inject /*yes*/Shop(Store store) { store.save(); } /*no*/Shop() {} }""",
            tests=started("", "@Inject Shop shop;"),
        ),
        Case("class A { @PreDestroy void /*no*/down() {} }", "new A();"),
    ],
    "Servlets": [Case("@WebFilter class A { /*yes*/A() {} }", tests=QUARKUS)],
    "JAX-RS": [
        by_target(FREE, 'target.path("bays").path("free").request().get();'),
        by_target(
            """@Path("/yards") class Yards { @Path("{id}") Yard /*yes*/one() { return null; } }
            class Yard { @GET void /*yes*/show() {} @DELETE void /*no*/close() {} }""",
            'target.path("/yards/1").request().get();',
        ),
        by_target(
            f'@ApplicationPath("/api") class Root {{}} {FREE}',
            'target.path("/api/bays/free").request().get();',
        ),
        by_target(
            """enum Side { LEFT; static Side /*likely*/fromString(String text) { return LEFT; } }
            @Path("/bays") class Bays { @GET void /*yes*/all(@QueryParam("s") Side side) {} }""",
            'target.path("/bays").request().get();',
        ),
        Case(
            "",
            'config.packages("app.web");',
            more="""
            --- src/main/java/app/web/Audit.java
            package app.web; @Provider class Audit { /*yes*/Audit() {} }
            """,
        ),
    ],
    "Dropwizard": [
        Case(
            FREE,
            tests=started(
                "", "ResourceExtension web;", 'web.target("/bays/free").request().get();'
            ),
            imports="import io.dropwizard.testing.junit5.ResourceExtension;",
        ),
        Case(
            """class Shop extends Application<Limits> {
                @Override public void /*yes*/run(Limits limits) { limits.most(); } }
            class Limits { void /*yes*/most() {} }""",
            "new DropwizardAppExtension<>(Shop.class);",
            imports="import io.dropwizard.core.Application;",
        ),
        Case(
            "class Shop extends Application<Object> { void /*unused*/old() { old(); } }",
            "int any;",
            imports="import io.dropwizard.core.Application;",
        ),
    ],
    "Quarkus": [
        finds_every_bean("@QuarkusTest"),
        by_rest_assured(FREE, 'get("free");', "@QuarkusTest @TestHTTPEndpoint(Bays.class)"),
        by_rest_assured(
            '@Path("/a") class A { @GET void /*no*/a() {} @GET @Path("{n}") void /*yes*/b() {} }',
            'get("/" + 1);',
            "@QuarkusTest @TestHTTPEndpoint(A.class)",
        ),
        by_rest_assured(
            BAYS % ("likely", "likely"), "", body='@TestHTTPResource("/bays/free") Object url;'
        ),
        Case(
            """@QuarkusMain class Cli implements QuarkusApplication {
                @Override public int /*yes*/run() { return 0; } }
            class Boot { void /*yes*/up(@Observes StartupEvent event) {} }""",
            tests=started("@QuarkusMainTest"),
        ),
    ],
    "Micronaut": [
        Case(
            "@Singleton class Mail { void /*no*/send() {} }",
            tests="class Other { @Bean @Primary static Mail mail() { return mock(Mail.class); } }"
            + started("@MicronautTest", "@Inject Mail mail;", "mail.send();"),
        ),
        Case(
            ORDERS,
            tests=started("@MicronautTest", code='HttpRequest.create(HttpMethod.GET, "orders/2");'),
            imports="import io.micronaut.http.HttpRequest;",
        ),
        Case("@Prototype class A { /*yes*/A() {} }", tests=started("@MicronautTest")),
        Case(
            ORDERS,
            tests=started(
                "@MicronautTest",
                "HttpClient client;",
                'client.toBlocking().retrieve(HttpRequest.GET("/orders/1"));',
            ),
            imports="import io.micronaut.http.client.*; import io.micronaut.http.HttpRequest;",
        ),
        Case(
            ORDERS,
            tests='@Client("/orders") interface Api { @Get("/{id}") void get(); @Post void put(); }'
            + started("@MicronautTest", "@Inject Api api;", "api.get();"),
        ),
    ],
    "Helidon": [finds_every_bean("@HelidonTest")],
    "picocli": [
        Case(
            """@Command(subcommands = Add.class) class Cli { /*yes*/Cli() {} }
            class Add { /*yes*/Add() {} }""",
            "new CommandLine(Cli.class);",
        )
    ],
    "Guice": [
        Case(
            """class Shelf { /*yes*/Shelf() {} } class Tin {}
            class Wiring extends AbstractModule { @Override protected void /*yes*/configure() {}
                @Provides Tin /*yes*/tin() { return null; } }""",
            "var made = Guice.createInjector(new Wiring());"
            "made.getInstance(Shelf.class); made.getInstance(Tin.class);",
        )
    ],
    "Dagger": [
        Case(
            """interface Tariff { int price(); }
            class Flat implements Tariff { public int /*likely*/price() { return 1; } }
            class Quotes { Tariff tariff; int /*likely*/quote() { return tariff.price(); } }
            @Module abstract class Wiring { @Binds abstract Tariff tariff(Flat flat);
                @Provides static int /*likely*/fee() { return 2; } }
            @Component(modules = Wiring.class) interface Graph { Quotes quotes(); }""",
            "DaggerGraph.create().quotes().quote();",
        )
    ],
    "REST Assured": [
        by_rest_assured(FREE, 'given().basePath("/bays").when().get("free").then().extract();'),
        Case(
            FREE, tests=started("@QuarkusTest", "", 'io.restassured.RestAssured.get("/bays/free");')
        ),
    ],
    "Feign": [mapper("@FeignClient")],
    "Plain HTTP clients": [
        Case(
            FREE,
            'HttpRequest.newBuilder().uri(URI.create(host + "/bays/free")).GET().build();',
            imports="import java.net.http.HttpRequest; import java.net.URI;",
        ),
        Case(
            BAYS % ("no", "yes"),
            'new HttpPost("http://localhost:8080/bays/free");',
            imports="import org.apache.http.client.methods.HttpPost;",
        ),
    ],
    "Browsers": [
        Case(BAYS % ("likely", "likely"), "int any;", imports="import org.openqa.selenium.By;")
    ],
}
