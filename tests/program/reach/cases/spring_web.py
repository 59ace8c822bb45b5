from tests.program.reach.cases.forms import MOCK_MVC, Case, asks, inert, resource, started, typed

ORDERS = """@RestController @RequestMapping("/orders") class Orders {
    @GetMapping("/{id}") void /*%s*/one() {} @PostMapping("/{id}/pay") void /*%s*/pay() {} }"""
ONE, PAY, NEITHER = ORDERS % ("yes", "no"), ORDERS % ("no", "yes"), ORDERS % ("no", "no")
WEB_CLIENT = "import org.springframework.test.web.reactive.server.WebTestClient;"


def by_web_client(source, code, body=""):
    return asks(source, code, f"WebTestClient web; {body}", imports=WEB_CLIENT)


REQUESTS = [
    asks(PAY, 'mvc.perform(multipart("/orders/1/pay"));'),
    asks(PAY, 'mvc.perform(post("/orders/{id}/{action}", 1, "pay"));'),
    asks(ONE, 'mvc.perform(head("/orders/1"));'),
    asks(PAY, 'mvc.perform(request(HttpMethod.POST, String.format("/orders/%d/pay", 1)));'),
    asks(ONE, 'mvc.perform(get(String.join("/", "/orders", "1")));'),
    asks(
        """class Api { static final String ROOT = "/api", LINES = "/{id}/lines"; }
        @RestController @RequestMapping(Api.ROOT + "/orders") class Orders {
            static final String URL = Api.ROOT + "/orders";
            @GetMapping(Api.LINES) void /*yes*/lines() {} @GetMapping void /*no*/all() {} }""",
        'mvc.perform(get(ONE + "/lines"));',
        "static final String ONE = Orders.URL + '/' + 1;",
    ),
    Case(
        ORDERS % ("yes", "yes") + '@RestController class C { @GetMapping("/c") void /*no*/c() {} }',
        tests="""@WebMvcTest abstract class Base { MockMvc mvc;
            String url(String path) { return "/orders" + path; }
            void send(HttpMethod verb, String path) { mvc.perform(request(verb, path)); }
            void pay(String id) { send(HttpMethod.POST, url("/" + id + "/pay")); } }
        class AppTest extends Base {
            @Test void t() { send(HttpMethod.GET, url("/1")); pay("2"); } }""",
        imports=MOCK_MVC,
    ),
    asks(
        ORDERS % ("likely", "no"),
        'mvc.perform(put("/x"));',
        """@ParameterizedTest @ValueSource(strings = "/orders/1")
        void each(String path) { mvc.perform(get(path)); }""",
    )._replace(imports=f"{MOCK_MVC} import org.junit.jupiter.params.*;"),
    # One request cannot be read; and then none can.
    asks(ORDERS % ("no", "unlikely"), 'mvc.perform(get("/")); mvc.perform(post(link.href()));'),
    asks(ORDERS % ("likely", "no"), "mvc.perform(get(link.href()));"),
    asks(
        """@RestController class C { @GetMapping(Remote.TOKEN) void /*likely*/token() {}
            @GetMapping(Remote.KEYS) void /*unlikely*/keys() {} }""",
        'mvc.perform(post("/")); mvc.perform(get(host + Remote.TOKEN));',
    ),
    asks(ORDERS % ("likely", "likely"), "mvc.perform(Scenario.load());"),
    asks(NEITHER, 'mvc.perform(get("/")).andReturn().getResponse().path("/orders/1").get();'),
    asks(NEITHER, 'mvc.perform(get("/")); result.get("orders/1");', "MvcResult result;")._replace(
        imports=f"{MOCK_MVC} import org.springframework.test.web.servlet.MvcResult;"
    ),
    asks(ORDERS % ("unlikely", "no"), 'mvc.perform(get("/orders/1")).andExpect(isUnauthorized());'),
    asks(
        """@RestController class C { @GetMapping("/orders") void /*yes*/all() {}
            @GetMapping("/{a}/{b}") void /*no*/page() {} }""",
        'mvc.perform(get("/shop/orders").contextPath("/shop"));',
    ),
    by_web_client(NEITHER, "when(web.get().uri(anyString())).thenReturn(null);"),
    by_web_client(ONE, 'web.get().uri("/1").exchange();', 'Object c = builder.baseUrl("/orders");'),
    by_web_client(PAY, 'web.post().uri(b -> b.path("/orders/{id}/pay").build(1)).exchange();'),
    Case(
        NEITHER,
        tests=started(
            "@WebMvcTest", "@Mock RestTemplate rest;", 'rest.getForObject("/orders/1", null);'
        ),
        imports="import org.springframework.web.client.RestTemplate;",
    ),
]

ROUTES = [
    asks('@Controller("pages") class C { @GetMapping("/{id}") void /*yes*/a() {} }', 'get("/1");'),
    asks(
        """@RestController class C { @GetMapping("/files/{*path}") void /*yes*/file() {}
            @GetMapping(path = "/find", params = "q") void /*likely*/find() {}
            @GetMapping("/{slug}") void /*likely*/slug() {} }""",
        'mvc.perform(get("/files/a/b.txt")); mvc.perform(get("/find"));',
    ),
    asks(
        """@HttpExchange("/orders") interface Api { @GetExchange("/{id}") void one(); }
        @RestController class Orders implements Api { public void /*yes*/one() {} }
        abstract class Crud { @DeleteMapping("/{id}") void /*yes*/remove() { check(); }
            abstract void check(); }
        @RestController @RequestMapping("/a") class A extends Crud { void /*yes*/check() {} }""",
        'mvc.perform(get("/orders/1")); mvc.perform(delete("/a/1"));',
    ),
    asks(
        """class Form { public void /*maybe*/setName(String name) {} void /*yes*/check() {} }
        @Controller class C { @ModelAttribute void /*yes*/model() {}
            @PostMapping("/a") void save(Form form) { form.check(); } }
        @Controller class D { @ModelAttribute void /*no*/model() {} }
        @Component class Log extends OncePerRequestFilter {
            @Override protected void /*yes*/doFilterInternal() {} }
        @Component class Cors implements WebMvcConfigurer {
            @Override public void /*yes*/addCorsMappings() {} }""",
        'mvc.perform(post("/a"));',
    ),
    Case(
        "@Component class Log extends OncePerRequestFilter {"
        " @Override protected void /*no*/doFilterInternal() {} }",
        tests=started("@SpringBootTest"),
    ),
    Case(
        "class Log extends OncePerRequestFilter {"
        " @Override protected void /*maybe*/doFilterInternal() {} }",
        "new Log().doFilter(null, null, null);",
    ),
]

ADVICE = """class Missing extends RuntimeException {} class Clash extends RuntimeException {}
    @RestController class C { @GetMapping("/a") void a() { throw new Missing(); } }
    @RestControllerAdvice class Advice extends ResponseEntityExceptionHandler {
        @ExceptionHandler(Missing.class) @ResponseStatus(NOT_FOUND) void /*%s*/missing() {}
        @ExceptionHandler @ResponseStatus(NOT_FOUND) void /*no*/never(Clash clash) {}
        @Override Object /*%s*/handleBad() { return ResponseEntity.badRequest(); } }"""
ERRORS = [
    asks(ADVICE % ("no", "no"), 'mvc.perform(get("/a")).andExpect(status().isOk());'),
    asks(ADVICE % ("likely", "no"), 'mvc.perform(get("/a")).andExpect(status().isNotFound());'),
    asks(ADVICE % ("no", "maybe"), 'mvc.perform(get("/a")).andExpect(status().is(400));'),
    asks(ADVICE % ("maybe", "maybe"), 'mvc.perform(get("/a")).andReturn().getResolvedException();'),
]

SPECIFICATION = """openapi: 3.0.0
paths:
  /pets/{id}: {get: {operationId: show-pet}, delete: {operationId: dropPet}}"""
PETS = """@RestController class Pets implements PetsApi {
    @Override public void /*%s*/showPet() {} @Override public void /*%s*/dropPet() {} }"""

CASES = {
    "Spring Web": [
        *REQUESTS,
        *ROUTES,
        *ERRORS,
        typed("ResponseEntity<A> r = null; r.getBody()"),
    ],
    "Spring Security": [
        inert('@PreAuthorize("x")'),
        asks(
            """@Component class Users extends DefaultOAuth2UserService implements Filter {
                @Override public void /*unlikely*/loadUser() {} }""",
            'mvc.perform(get("/"));',
        ),
    ],
    "Spring GraphQL": [
        Case(
            """@Controller class Books { @QueryMapping void /*yes*/all() {}
                @MutationMapping void /*unlikely*/add() {} }""",
            tests=started("@GraphQlTest", code='tester.document("{ all { title } }");'),
        ),
        Case(
            "@Controller class Books { @QueryMapping void /*likely*/all() {} }",
            tests=started("@GraphQlTest", code='tester.documentName("books");'),
        ),
    ],
    "Spring HATEOAS": [
        Case(
            "class Orders { void /*no*/one() {} }",
            "new Orders(); methodOn(null).one();",
            imports="import static org.springframework.hateoas.server.mvc.WebMvcLinkBuilder.*;",
        )
    ],
    "OpenAPI generators": [
        asks(
            PETS % ("yes", "no"),
            'mvc.perform(get("/v1/pets/1"));',
            more=f"--- api/openapi.yaml\n{SPECIFICATION}\n",
        ),
        asks(
            PETS % ("no", "no") + "class Named { /*no*/Named() {} }",
            "new org.lib.Client();",
            more=resource("swagger.json", '{"swagger": "2.0", "x": "app.Named"}'),
        ),
    ],
    "WireMock": [asks(NEITHER, 'mvc.perform(get("/")); stubFor(get(urlEqualTo(Paths.remote())));')],
}
