"""The frameworks, as data. To teach strew another, add a row, and a case to its test."""

from strew_server.program.reach.edges.frameworks.row import Framework

_CONTAINERS = (
    Framework(
        "Spring",
        inert="Transactional Cacheable CacheEvict CachePut Caching Async Retryable Validated",
        idle_keys="rollbackFor noRollbackFor exclude excludeFilters",
        starts_context="ContextConfiguration SpringJUnitConfig SpringJUnitWebConfig",
        context_classes="ApplicationContext",
        imports_beans="Import",
        injects="Autowired MockitoSpyBean",
        applications="ComponentScan",
        configurations="Configuration Aspect",
        services="Component Service Repository",
        never_data="Service Repository",
        optional_beans=r"Profile Conditional\w* Lazy \w*Scope",
        runs_at_start="Bean Autowired",
        bean_methods="Bean",
        ends_beans="close shutdown",
        mock_beans="MockitoBean",
        binds=r"BeanUtils BeanWrapper \.expression\.",
        plain=r"org\.springframework\.(?:util|http)\.",
    ),
    Framework(
        "Spring Boot",
        starts_context="""SpringBootTest IntegrationTest SpringApplicationConfiguration
            ApplicationModuleTest""",
        finds_application="SpringBootTest",
        web_slices="WebMvcTest WebFluxTest",
        other_slices=r"(?:Data\w+|Jdbc|Jooq|Json|RestClient|WebService\w+)Test",
        context_classes="SpringApplication SpringApplicationBuilder ContextRunner",
        injects="SpyBean",
        applications="SpringBootApplication",
        configurations="""TestConfiguration SpringBootConfiguration AutoConfiguration
            SpringBootApplication JsonComponent""",
        services="Endpoint",
        property_holders="ConfigurationProperties",
        mock_beans="MockBean",
    ),
    Framework(
        "Spring Web",
        inert="ResponseBody ResponseStatus CrossOrigin",
        idle="ExceptionHandler",
        controllers="Controller RestController",
        configurations="ControllerAdvice RestControllerAdvice",
        mappers="HttpExchange",
        before_handlers="ModelAttribute InitBinder",
        during_requests="ExceptionHandler",
        http_clients=r"""\.test\.web\. \.test\.context\.web RestTemplate RestClient WebClient
            WebTestClient""",
        request_calls="multipart fileUpload request exchange uri",
        fluent_starts="perform status jsonPath content header model view",
        fluent_ends="andReturn returnResult",
    ),
    Framework(
        "Spring Security",
        inert="PreAuthorize PostAuthorize Secured",
        configurations="EnableWebSecurity",
        request_calls="formLogin logout",
    ),
    Framework(
        "Spring GraphQL",
        web_slices="GraphQlTest",
        graphql_handlers="""QueryMapping MutationMapping SubscriptionMapping SchemaMapping
            BatchMapping""",
        graphql_calls="document documentName",
        browsers="GraphQlTester",
    ),
    Framework(
        "Spring Data",
        entities="Document Node RedisHash",
        repositories="Repository",
        plain=r"org\.springframework\.data\.domain\.",
    ),
    Framework(
        "CDI",
        inert="RolesAllowed PermitAll",
        starts_context="EnableWeld EnableAutoWeld Deployment",
        injects="Inject Resource",
        services="""Named Singleton ApplicationScoped RequestScoped SessionScoped Dependent
            Stateless Stateful""",
        optional_beans="Alternative",
        runs_at_start="PostConstruct Inject",
        bare_bean_methods="Produces",
        observers="Observes",
    ),
    Framework("Servlets", services="WebFilter WebServlet WebListener ServerEndpoint"),
    Framework(
        "JAX-RS",
        inert="Path Consumes",
        controllers="Path",
        services="Provider",
        type_tokens="GenericType",
        route_prefixes="Path",
        http_clients=r"\.ws\.rs\.client",
        request_calls="path",
    ),
    Framework(
        "Quarkus",
        starts_context="QuarkusTest QuarkusIntegrationTest",
        finds_every_bean=True,
        injects="InjectSpy",
        services="GrpcService",
        mappers="RegisterRestClient",
        mock_beans="InjectMock",
    ),
    Framework(
        "Micronaut",
        starts_context="MicronautTest",
        finds_every_bean=True,
        services="Factory",
        mappers="Client",
        route_prefixes="Controller",
        http_clients=r"micronaut\.http\.client",
    ),
    Framework("Helidon", starts_context="HelidonTest", finds_every_bean=True),
    Framework("Guice", context_classes="Guice", type_tokens="TypeLiteral"),
    Framework("Dagger", generated_prefixes="Dagger"),
)

_CLIENTS = (
    Framework(
        "REST Assured",
        http_clients="restassured",
        base_path_calls="basePath setBasePath",
        fluent_ends="extract",
        type_tokens="TypeRef",
    ),
    Framework("Feign", mappers="FeignClient", browsers="feign"),
    Framework(
        "Plain HTTP clients",
        browsers=r"java\.net\.http HttpURLConnection okhttp apache\.(?:http|hc)\. retrofit unirest",
    ),
    Framework("Browsers", browsers="selenium selenide htmlunit playwright karate"),
)

_DATA = (
    Framework(
        "JPA",
        services="Converter",
        entities="Entity Embeddable MappedSuperclass Table",
        columns="Id EmbeddedId Column",
        generated_suffixes="_",
    ),
    Framework("MyBatis", other_slices="MybatisTest", mappers="Mapper"),
    Framework("Room and Doma", mappers="Dao"),
    Framework("MapStruct", mappers="Mapper", generated_suffixes="Impl"),
    Framework("Flyway", scanned_packages="db.migration db.callback"),
    Framework(
        "Lombok",
        inert="SneakyThrows Synchronized Builder",
        descriptive=r"""Data$ Value$ Getter Setter ToString Equals \w+Constructor \w+Builder
            Slf4j Log""",
        idle="SneakyThrows",
        reads_getters="Data Value ToString EqualsAndHashCode",
        generated_suffixes="Builder",
    ),
    Framework("AutoValue and Immutables", generated_prefixes=r"\$*Auto[A-Z]\w*?_ Immutable"),
    Framework(
        "Jackson",
        inert="JsonIgnore",
        descriptive="Json",
        type_tokens="TypeReference",
        binds="jackson",
    ),
    Framework("Gson", type_tokens="TypeToken", binds=r"\.gson"),
    Framework("JAXB", descriptive="Xml", binds=r"\.xml\.bind"),
    Framework("Bean Validation", inert="Valid", binds=r"\.validation\."),
    Framework("Other formats", binds=r"\.json\b fastjson [Yy]aml xstream opencsv"),
    Framework(
        "Bean copiers",
        binds="beanutils modelmapper dozer orika",
        lookups="[gs]et(?:Simple|Nested)?Property",
    ),
    Framework(
        "Templates and expressions",
        binds=r"freemarker velocity thymeleaf mustache handlebars \.el\. ognl jexl",
    ),
)

_TESTING = (
    Framework(
        "JUnit",
        idle="Category",
        idle_keys="expected",
        set_up_methods="setUp tearDown suite runTest runBare",
        set_up_annotations="Parameters DataPoints DataPoint Rule ClassRule",
        runners="RunWith Suite ExtendWith Testable",
        names_methods="EnabledIf DisabledIf Parameters UseDataProvider",
        plain=r"junit\. org\.(?:junit|opentest4j)\.",
        idle_calls="""assertThrows assertThrowsExactly expect expectCause assertEquals
            assertNotEquals assertSame assertInstanceOf""",
        fluent_starts="assumeThat",
    ),
    Framework(
        "TestNG",
        idle_keys="expectedExceptions",
        set_up_annotations="DataProvider",
        plain=r"org\.testng\.",
        idle_calls="expectThrows",
    ),
    Framework("jqwik", names_methods="ForAll"),
    Framework("Cucumber", steps=r"io\.cucumber\.(?:java|spring) cucumber\.api\.java"),
    Framework("JBehave", steps=r"org\.jbehave\.core"),
    Framework(
        "AssertJ",
        plain=r"org\.assertj\.",
        idle_calls="""isInstanceOf isExactlyInstanceOf isNotInstanceOf hasCauseInstanceOf
            hasRootCauseInstanceOf assertThatExceptionOfType""",
        fluent_starts=r"assertThat\w* then",
        fluent_ends="actual getActual",
        lookups=r"extracting\w* flatExtracting extractProperty filteredOn hasFieldOrProperty\w*",
        readers=r"""usingRecursive\w+ \w*ComparingFieldByField\w* hasNoNullFields\w*
            hasAllNullFields\w* isEqualToIgnoring\w+""",
    ),
    Framework(
        "Hamcrest",
        plain=r"org\.hamcrest\.",
        idle_calls="instanceOf isA",
        lookups="hasProperty",
        readers="samePropertyValuesAs",
    ),
    Framework(
        "Mockito",
        injects="InjectMocks",
        mocking_calls="mock mockStatic mockConstruction",
        mock_fields="Mock",
        spies="Spy",
        real_mocks="CALLS_REAL_METHODS thenCallRealMethod doCallRealMethod willCallRealMethod",
        plain=r"org\.mockito\.",
        idle_calls="any nullable forClass doThrow thenThrow willThrow",
        fluent_starts="""verify when given lenient do(?:Return|Throw|Answer|Nothing)
            will(?:Return|Throw|Answer|DoNothing)""",
        fluent_ends="getMock",
        readers="refEq",
    ),
    Framework(
        "EasyMock",
        injects="TestSubject",
        mocking_calls="createMock createNiceMock createStrictMock niceMock strictMock",
        plain=r"org\.easymock\.",
        fluent_starts="expect",
    ),
    Framework("JMockit and MockK", injects="Tested", mock_fields="Mocked Injectable MockK"),
    Framework(
        "Bean testers",
        binds="openpojo meanbean instancio easyrandom jeasy podam beanmatchers equalsverifier",
    ),
    Framework("Reflection helpers", lookups=r"invoke\w* findMethod getMethod"),
)

_OTHERS = (
    Framework(
        "The JDK",
        inert="""Override Deprecated SuppressWarnings SafeVarargs FunctionalInterface Serial
            Generated""",
        binds=r"java\.beans\.",
        plain=r"""java\. org\.(?:w3c|xml)\.
            javax\.(?:swing|net|xml\.(?!bind|ws)|crypto|naming|sql|security|imageio|sound|annotation)""",
        idle_calls="equals isAssignableFrom isInstance cast isAnnotationPresent getAnnotation",
    ),
    Framework(
        "Static analysers",
        inert="""Nullable NonNull Nonnull NotNull CheckForNull CheckReturnValue CanIgnoreReturnValue
            Contract ParametricNullness VisibleForTesting GwtIncompatible GwtCompatible
            J2ktIncompatible Beta API SuppressFBWarnings SuppressLint InlineMe DoNotCall GuardedBy
            Pure SideEffectFree""",
    ),
    Framework(
        "Swagger",
        inert="""Operation ApiOperation ApiResponse ApiResponses Parameter Parameters Content Schema
            ExampleObject ArraySchema SecurityRequirement""",
        idle="ApiResponse ApiOperation Schema",
        idle_keys="implementation",
    ),
    Framework("Micrometer", inert="Timed"),
    Framework("Logging", plain=r"org\.slf4j\. org\.apache\.log", idle_calls="getLogger getLog"),
    Framework(
        "Utilities",
        plain=r"""org\.joda\. com\.google\.common\.
            org\.apache\.commons\.(?:lang|io|logging|collections)""",
    ),
    Framework(
        "Reactive streams", plain=r"reactor\. io\.reactivex\.", idle_calls="expectError verifyError"
    ),
)

FRAMEWORKS = (*_CONTAINERS, *_CLIENTS, *_DATA, *_TESTING, *_OTHERS)
