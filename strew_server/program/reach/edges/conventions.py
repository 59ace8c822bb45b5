"""What libraries and frameworks do with a project's code, as lists of their names."""

import re


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


INERT_ANNOTATIONS = _names(
    """Override Deprecated SuppressWarnings SafeVarargs FunctionalInterface Serial Generated
    Nullable NonNull Nonnull NotNull CheckForNull CheckReturnValue CanIgnoreReturnValue Contract
    ParametricNullness VisibleForTesting GwtIncompatible GwtCompatible J2ktIncompatible Beta API
    SuppressFBWarnings SuppressLint InlineMe DoNotCall GuardedBy Pure SideEffectFree SneakyThrows
    Synchronized Transactional Cacheable CacheEvict CachePut Caching Async Retryable Timed
    PreAuthorize PostAuthorize Secured RolesAllowed PermitAll Operation ApiOperation ApiResponse
    ApiResponses Parameter Parameters Content Schema ExampleObject ArraySchema SecurityRequirement
    ResponseBody ResponseStatus CrossOrigin Valid Validated JsonIgnore Builder
    Path Consumes"""
)
"""Nothing calls a method for bearing one of these."""

SERIALISERS = _names("readObject writeObject readObjectNoData readResolve writeReplace")
AROUND_A_HANDLER = _names("ModelAttribute InitBinder")
DURING_A_REQUEST = AROUND_A_HANDLER | {"ExceptionHandler"}
GRAPHQL_HANDLERS = _names(
    "QueryMapping MutationMapping SubscriptionMapping SchemaMapping BatchMapping"
)
FACTORY = re.compile(
    r"valueOf|of|from\w*|parse|builder|newBuilder|create|(?:get|new)Instance|provider|for[A-Z]\w*"
)
"""Static methods that data binding and service loaders look for."""
LOMBOK_READERS = _names("Data Value ToString EqualsAndHashCode")
GENERATED_CLASS = re.compile(r"^(?:\$*Auto[A-Z]\w*?_|Immutable|Dagger)|(?:Impl|Builder|_)$")
"""What an annotation processor adds to the name of the class that it implements."""

MOCKING_CALLS = _names(
    """mock createMock createNiceMock createStrictMock niceMock strictMock mockStatic
    mockConstruction"""
)
REAL_MOCKS = _names("CALLS_REAL_METHODS thenCallRealMethod doCallRealMethod willCallRealMethod")
TAKE_A_CLASS_IDLY = _names(
    """assertThrows assertThrowsExactly expectThrows expect expectError expectCause verifyError
    assertEquals assertNotEquals assertSame assertInstanceOf isInstanceOf isExactlyInstanceOf
    isNotInstanceOf hasCauseInstanceOf hasRootCauseInstanceOf assertThatExceptionOfType instanceOf
    isA any nullable forClass doThrow thenThrow willThrow getLogger getLog equals isAssignableFrom
    isInstance cast isAnnotationPresent getAnnotation"""
)
"""Calls that only compare or name the class that they are given."""
ASK_A_CLASS_IDLY = _names(
    """getResource getResourceAsStream getClassLoader getSimpleName getPackage getPackageName
    isAssignableFrom isInstance cast equals hashCode desiredAssertionStatus getProtectionDomain"""
)
IDLE_ANNOTATION_KEYS = _names(
    "expected expectedExceptions rollbackFor noRollbackFor exclude excludeFilters implementation"
)
IDLE_ANNOTATIONS = _names("ExceptionHandler ApiResponse ApiOperation Schema SneakyThrows Category")

FLUENT_STARTS = re.compile(
    r"assertThat\w*|assumeThat|then|verify|when|given|expect|perform|status|jsonPath|content|header"
    r"|model|view|do(?:Return|Throw|Answer|Nothing)|will(?:Return|Throw|Answer|DoNothing)|lenient"
)
"""A chain that starts so stays inside an assertion or mocking library."""
FLUENT_ENDS = _names("actual getActual andReturn returnResult extract getMock")

LOOKS_UP_BY_NAME = _names("getMethod getDeclaredMethod findVirtual findStatic findSpecial")
LOOKS_UP_A_CLASS = _names("forName loadClass load newInstance findConstructor getBundle")
UMBRELLA = re.compile(
    r"(?:org\.apache\.commons|org\.(?:apache|eclipse|springframework|codehaus|jboss)"
    r"|com\.(?:google|github)|io\.github|net\.(?:sf|sourceforge)|\w\w\.(?:co|com|ac|gov)|\w+)\.\w+"
)
"""The start of a package's name that is one project's or one company's."""
LISTS_MEMBERS = _names("getMethods getDeclaredMethods getMethodDescriptors")
REFLECTING_CLASSES = (
    "java.lang.Class",
    "java.util.ResourceBundle",
    "java.lang.reflect.",
    "java.lang.invoke.",
    "java.beans.",
)
LIBRARY_LOOKUPS = re.compile(
    r"invoke\w*|findMethod|getMethod|extracting\w*|flatExtracting|extractProperty|filteredOn"
    r"|hasProperty|hasFieldOrProperty\w*|[gs]et(?:Simple|Nested)?Property"
)
LIBRARY_READERS = re.compile(
    r"usingRecursive\w+|\w*ComparingFieldByField\w*|samePropertyValuesAs|hasNoNullFields\w*"
    r"|hasAllNullFields\w*|isEqualToIgnoring\w+|refEq"
)
BINDING_LIBRARIES = re.compile(
    r"jackson|\.gson|\.xml\.bind|\.json\b|fastjson|[Yy]aml|beanutils|BeanUtils|BeanWrapper"
    r"|modelmapper|dozer|orika|xstream|\.validation\.|freemarker|velocity|thymeleaf|mustache"
    r"|handlebars|\.expression\.|\.el\.|ognl|jexl|java\.beans\.|opencsv|openpojo|meanbean|instancio"
    r"|easyrandom|jeasy|podam|beanmatchers|equalsverifier"
)
"""They read and write the properties of whatever they are given."""
PLAIN_LIBRARIES = re.compile(
    r"junit\.|org\.(?:junit|testng|assertj|hamcrest|mockito|easymock|slf4j|joda|opentest4j)\."
    r"|org\.apache\.(?:log|commons\.(?:lang|io|logging|collections))|com\.google\.common\."
    r"|org\.springframework\.(?:util|http|data\.domain)\.|reactor\.|io\.reactivex\.|java\.|org\.(?:w3c|xml)\."
    r"|javax\.(?:swing|net|xml\.(?!bind|ws)|crypto|naming|sql|security|imageio|sound|annotation)"
)
"""They call only what an object overrides."""

MOCK_FIELDS = _names("Mock Mocked Injectable MockK")
MOCK_BEANS = _names("MockBean MockitoBean InjectMock")
REAL_FIELDS = _names(
    "InjectMocks Spy SpyBean MockitoSpyBean InjectSpy Tested TestSubject Autowired Inject Resource"
)
STEP_LIBRARIES = re.compile(r"io\.cucumber\.(?:java|spring)|cucumber\.api\.java|org\.jbehave\.core")
SET_UP_METHODS = _names("setUp tearDown suite runTest runBare")

WHOLE_CONTEXTS = _names(
    """SpringBootTest ContextConfiguration SpringJUnitConfig SpringJUnitWebConfig IntegrationTest
    SpringApplicationConfiguration ApplicationModuleTest QuarkusTest QuarkusIntegrationTest
    MicronautTest HelidonTest EnableWeld EnableAutoWeld Deployment"""
)
WEB_SLICES = _names("WebMvcTest WebFluxTest GraphQlTest")
OTHER_SLICE = re.compile(r"(?:Data\w+|Jdbc|Jooq|Json|RestClient|WebService\w+|Mybatis)Test")
STARTS_A_CONTEXT = (
    "SpringApplication",
    "SpringApplicationBuilder",
    "ApplicationContext",
    "ContextRunner",
    "Guice",
)
APPLICATIONS = _names("SpringBootApplication ComponentScan")
CONTROLLERS = _names("Controller RestController Path")
CONFIGURATIONS = _names(
    """Configuration TestConfiguration SpringBootConfiguration AutoConfiguration EnableWebSecurity
    SpringBootApplication ControllerAdvice RestControllerAdvice JsonComponent Aspect"""
)
SERVICES = _names(
    """Component Service Repository Named Singleton ApplicationScoped RequestScoped SessionScoped
    Dependent Stateless Stateful Provider WebFilter WebServlet WebListener Endpoint Converter
    ServerEndpoint GrpcService Factory"""
)
BEANS = CONTROLLERS | CONFIGURATIONS | SERVICES
DATA = re.compile(
    r"Json|Xml|Data$|Value$|Getter|Setter|ToString|Equals|\w+Constructor|\w+Builder|Slf4j|Log"
)
"""Annotations that only describe a class, or give it members."""
SCANNED_PACKAGES = ("db.migration", "db.callback")
OPTIONAL_BEAN = re.compile(r"Profile|Conditional\w*|Lazy|\w*Scope|Alternative")
RUN_AT_START = _names("Bean PostConstruct Autowired Inject")
ENTITIES = _names("Entity Embeddable MappedSuperclass Document Table Node RedisHash")
PROPERTY_HOLDERS = _names("ConfigurationProperties")
MAPPERS = _names("Mapper FeignClient HttpExchange RegisterRestClient Client Dao")
TYPE_TOKENS = re.compile(r"Type(?:Reference|Ref|Token|Literal)$|GenericType$")
CALLED_AT_THE_END = _names("close shutdown")

VERBS = ("GET", "POST", "PUT", "DELETE", "PATCH", "HEAD", "OPTIONS")
HTTP_CLIENTS = re.compile(
    r"\.test\.web\.|\.test\.context\.web|TestRestTemplate|RestTemplate|RestClient|WebClient"
    r"|WebTestClient|restassured|\.ws\.rs\.client|micronaut\.http\.client"
)
"""In a test's imports: clients whose requests can be read."""
BROWSERS = re.compile(
    r"java\.net\.http|HttpURLConnection|okhttp|apache\.(?:http|hc)\.|selenium|selenide|htmlunit"
    r"|playwright|karate|feign|retrofit|unirest|GraphQlTester"
)
"""Clients that may ask for any route."""
