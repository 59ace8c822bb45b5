from tests.program.reach.cases.forms import BOOT, MOCKITO, Case, plain, resource, started, typed

WHOLE = started("@SpringBootTest")
FLAG = '@Component @ConditionalOnProperty(name = "shop.on-sale", havingValue = "true")'

SPRING = [
    Case(
        """@ComponentScan @Configuration class Wiring {
            @Bean Pool /*yes*/pool() { return new Pool(); } }
        class Pool { void /*maybe*/shutdown() {} }
        @Service class Prices { /*yes*/Prices() {}
            @Transactional(rollbackFor = Failure.class) void /*yes*/sell() {}
            @Async void /*no*/later() {} }
        @Service class Found { /*yes*/Found() {} }
        class Failure { /*no*/Failure() {} }
        class Extra { /*yes*/Extra() {} }""",
        tests=started(
            "@ContextConfiguration(classes = Wiring.class) @Import(Extra.class)",
            "Prices prices;",
            "prices.sell();",
        ),
    ),
    # Without a scan, only what is listed is started.
    Case(
        "@Service class A { /*yes*/A() {} } @Service class B { /*no*/B() {} }",
        tests=started("@SpringJUnitConfig(A.class)"),
    ),
    Case(
        "@Service class A {} @Service class B { /*likely*/B() {} }",
        tests=started('@ContextConfiguration(classes = A.class, locations = "more.xml")'),
    ),
    Case("@Component class A { /*maybe*/A() {} }", "new AnnotationConfigApplicationContext();"),
    # A library's own annotation must have started something, since a field is filled.
    Case(
        f"{BOOT} @Service class A {{ /*likely*/A() {{}} }}",
        tests=started("@Ours", "@Autowired Object anything;"),
    ),
    Case(
        f"""{BOOT} class Names {{ static final String DEV = "dev"; }}
        @Component @Profile(Names.DEV) class A {{ /*yes*/A() {{}} }}
        @Component @Profile("!dev") class B {{ /*no*/B() {{}} }}
        @Component @Profile("prod | cloud") class C {{ /*no*/C() {{}} }}
        @Component @Profile("dev & db") class D {{ /*yes*/D() {{}} }}
        @Component @Conditional(Odd.class) class E {{ /*likely*/E() {{}} }}
        @Configuration class F {{ @Bean @Profile("prod") Object /*no*/make() {{ return 1; }} }}""",
        tests='@SpringBootTest @ActiveProfiles({"dev", "db"}) abstract class Base {}'
        "class AppTest extends Base { @Test void t() {} }",
    ),
    Case(
        f"{BOOT} {FLAG} class A {{ /*likely*/A() {{}} }}",
        tests=started('@SpringBootTest @TestPropertySource("classpath:more.properties")'),
    ),
    # No library makes a service, so one that is neither started nor mocked is null.
    Case(
        """@Service class Store { void /*no*/save() {} }
        class Shop { Store store; void /*yes*/sell() { store.save(); } }""",
        "new Shop().sell();",
    ),
    Case(
        f"""{BOOT} interface Rates {{ int rate(); }}
        @Service class Live implements Rates {{ public int /*no*/rate() {{ return 1; }} }}
        @Service class Mail {{ void /*no*/send() {{}} }}""",
        tests="""@Primary @Component class Fake implements Rates { public int rate() { return 2; } }
        @Configuration class Mocks { @Bean @Primary Mail mail() { return mock(Mail.class); } }"""
        + started(
            "@SpringBootTest", "@Autowired Rates r; @Autowired Mail m;", "r.rate(); m.send();"
        ),
        imports=MOCKITO,
    ),
    # A mock replaces the bean that it is named after, and one that a method would make.
    Case(
        f"""{BOOT} interface Rates {{ int rate(); }}
        @Service class Live implements Rates {{ public int /*yes*/rate() {{ return 1; }} }}
        @Service class Spare implements Rates {{ public int /*no*/rate() {{ return 2; }} }}
        class Mail {{}}
        @Configuration class Wiring {{ @Bean Mail /*no*/mail() {{ return null; }} }}""",
        tests=started(
            "@SpringBootTest",
            "@Autowired Rates live; @MockitoBean Rates spare; @MockitoBean Mail mail;",
            "live.rate();",
        ),
    ),
    Case(
        "class Clock { static Clock /*yes*/fixed() { return null; } }",
        tests=started("", "@TestBean Clock clock; static Clock clock() { return Clock.fixed(); }"),
    ),
    Case(
        f"{BOOT} @Service class A {{ @Autowired /*yes*/A(int size) {{}} /*no*/A() {{}} }}",
        tests=WHOLE,
    ),
    Case("class A { /*yes*/A() {} }", "context.getBean(A.class);"),
    typed("context.getBean(A.class)"),
    Case(
        f"""{BOOT} class Sold {{}} class Lost {{}}
        @Component class Setup implements InitializingBean {{
            @Override public void /*yes*/afterPropertiesSet() {{ new Sold(); }}
            @EventListener void /*yes*/up(ContextRefreshedEvent event) {{}}
            @EventListener void /*likely*/sold(Sold event) {{}}
            @EventListener(Lost.class) void /*no*/lost() {{}}
            @Scheduled(cron = "0 0 * * * *") void /*unlikely*/nightly() {{}} }}
        @Component class Ear implements ApplicationListener<Lost> {{
            @Override public void /*no*/onApplicationEvent(Lost event) {{}} }}
        @Component class Poll {{ @Scheduled(fixedRate = 5) void /*likely*/poll() {{}} }}""",
        tests=WHOLE,
    ),
    Case("class Job { @Scheduled void /*no*/tick() {} }", "new Job();"),
    Case(
        "class Till { /*likely*/Till() {} }",
        tests=WHOLE,
        more=resource("applicationContext.xml", '<bean class="app.Till"/>'),
    ),
    Case(
        "class A { int /*maybe*/getA() { return 1; } }",
        "Object a = new A(); BeanUtils.copy(a);",
        imports="import org.springframework.beans.BeanUtils;",
    ),
]

SPRING_BOOT = [
    Case(
        f"""{BOOT} @Component class A {{ /*yes*/A() {{}} }}
        @Component class B {{ /*no*/B() {{}} }}
        @ConfigurationProperties class Limits {{ void /*maybe*/setMost(int most) {{}} }}
        @Component class Seed implements CommandLineRunner {{
            public void /*yes*/run(String... arguments) {{}} }}
        @Component class Ready {{
            @EventListener(ApplicationReadyEvent.class) void /*yes*/up() {{}} }}""",
        tests="@TestConfiguration class Apart { Apart() { new B(); } }"
        + started("@SpringBootTest", "@MockBean B b;"),
    ),
    # A class that is listed takes the place of the application, unless it is only for tests.
    Case(
        f"{BOOT} @Component class A {{ /*no*/A() {{}} }}",
        tests="@Configuration class Few {}" + started("@SpringBootTest(classes = Few.class)"),
    ),
    Case(
        f"{BOOT} @Component class A {{ /*yes*/A() {{}} }}",
        tests="@TestConfiguration class More {}" + started("@SpringBootTest(classes = More.class)"),
    ),
    Case(
        "@ServiceApplication class Main {} @Component class A { /*yes*/A() {} }",
        tests=started("@SpringBootTest(classes = Main.class)"),
    ),
    Case("@Component class A { /*yes*/A() {} }", tests=WHOLE),  # Its application is out of sight.
    Case(
        "@Entity class A { /*likely*/A() {} }",
        tests="@EnableAutoConfiguration class Few {}"
        + started("@SpringBootTest(classes = Few.class)"),
    ),
    Case(
        f"""@RestController class C {{ /*yes*/C() {{}} }} {BOOT}
        @Configuration class Cache {{ @Bean Object /*no*/cache() {{ return 1; }} }}""",
        tests=started("@WebMvcTest"),
    ),
    Case(
        """@JsonComponent class Json { static class Writer extends JsonSerializer<Long> {
            @Override public void /*likely*/serialize() {} } }
        @Entity class Row { /*no*/Row() {} }""",
        tests=started("@JsonTest"),
    ),
    Case(
        "@Repository class Remote { /*likely*/Remote() {} }",
        tests=started("@DataJpaTest(includeFilters = @Filter(Repository.class))"),
    ),
    Case(
        "@Configuration class Wiring { @Bean Object /*yes*/make() { return 1; } }",
        "runner.withUserConfiguration(Wiring.class);",
    ),
    Case(
        f"""{BOOT} {FLAG} class A {{ /*yes*/A() {{}} }}
        @Component @ConditionalOnProperty(prefix = "shop", name = "open")
        class B {{ /*no*/B() {{}} }}
        @Component @ConditionalOnProperty("absent") class C {{ /*no*/C() {{}} }}
        @Component @ConditionalOnProperty(name = "absent", matchIfMissing = true)
        class D {{ /*yes*/D() {{}} }}
        @Component @ConditionalOnProperty("secret") class E {{ /*likely*/E() {{}} }}""",
        tests=started('@SpringBootTest(properties = "shop.open=false") @ActiveProfiles("sale")'),
        more=resource("application.yml", "secret: ${KEY}\nshop: {onSale: false, open: true}")
        + resource("application-sale.properties", "shop.on-sale=${SALE:true}"),
    ),
    Case(
        "class Reader implements org.lib.Codec { public void /*likely*/read() {} }"
        "class Logged { /*no*/Logged() {} }",
        tests=WHOLE,
        more=resource("application.properties", "codec=app.Reader\nlogging.group.a=app.Logged"),
    ),
    Case(
        """@RestController class C { @GetMapping("/a") void /*yes*/a() {}
            @GetMapping("/old") String /*yes*/old() { return "forward:/new"; }
            @GetMapping("/new") void /*likely*/fresh() {} }""",
        tests=started(
            "@SpringBootTest(webEnvironment = WebEnvironment.RANDOM_PORT)",
            "TestRestTemplate rest; int port;",
            """rest.getForObject("http://localhost:" + port + "/shop/a", String.class);
            rest.getForObject("/old", String.class);""",
        ),
        more=resource("application.properties", "server.servlet.context-path=/shop"),
        imports="import org.springframework.boot.test.web.client.TestRestTemplate;",
    ),
]

REPOSITORY = "import org.springframework.data.repository.CrudRepository;"
SPRING_DATA = [
    Case(
        """class A { int /*no*/getA() { return 1; } }
        interface Port { void count(); void drop(); }
        interface Search { void find(); void drop(); }
        class SearchImpl implements Search {
            public void /*yes*/find() {} public void /*yes*/drop() {} }
        class JdbcRepositoryImpl { public void /*no*/find() {} }
        interface Store extends CrudRepository<A, Long>, Search, Port {
            default void /*yes*/count() {} }""",
        tests=started(
            "@DataJpaTest",
            "Store store; Port port;",
            "store.save(new A()); store.find(); port.count(); port.drop();",
        ),
        imports=REPOSITORY,
    ),
    Case(
        """@Document class A { void /*yes*/go() {} } class B { void /*no*/go() {} }
        interface Store extends CrudRepository<A, Long> {}
        class Shop { Store store; void sell() { store.findById(1L).orElseThrow().go(); } }""",
        tests=started("@DataMongoTest", code="new B(); new Shop().sell();"),
        imports=REPOSITORY,
    ),
    plain("org.springframework.data.domain"),
]

CASES = {
    "Spring": SPRING,
    "Spring Boot": SPRING_BOOT,
    "Spring Data": SPRING_DATA,
    "Messaging": [
        Case(
            """class Note { void /*maybe*/setText(String text) {} }
            @Component class Ear { @KafkaListener void /*likely*/hear(Note note) {} }""",
            tests=started("@SpringBootTest", "KafkaTemplate<String, Note> out;", "out.send(null);"),
        ),
        Case("class Ear { @KafkaListener void /*no*/hear() {} }", "new Ear();"),
    ],
}
