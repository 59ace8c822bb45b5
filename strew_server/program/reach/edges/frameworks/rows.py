"""The frameworks, as data. To teach strew another, add a row, and a case to its test."""

from strew_server.program.reach.edges.frameworks.row import Framework

_CONTAINERS = (
    Framework(
        "Spring",
        listener_types="ApplicationListener",
        inert="""Transactional Cacheable CacheEvict CachePut Caching Async Retryable Validated
            Order Primary Qualifier Lazy Scope DependsOn Profile ConcurrencyLimit Lookup""",
        idle_keys="rollbackFor noRollbackFor exclude excludeFilters",
        starts_context="ContextConfiguration SpringJUnitConfig SpringJUnitWebConfig",
        context_classes="ApplicationContext",
        imports_beans="Import",
        applications="ComponentScan",
        configurations="Configuration",
        services="Component Service Repository",
        runs_at_start="Bean Autowired Value",
        bean_methods="Bean",
        ends_beans="close shutdown",
        mock_beans="MockitoBean",
        binds=r"BeanUtils BeanWrapper \.expression\.",
        plain=r"org\.springframework\.(?:util|http)\.",
        idle="Filter",
        injects="Autowired MockitoSpyBean",
        needs_a_container="Autowired",
        unread_context_keys="locations initializers loader",
        active_profiles="ActiveProfiles",
        property_sources="TestPropertySource DynamicPropertySource",
        only_in_containers="Component Service Repository Configuration",
        conditional=r"Profile Conditional\w*",
        profiles="Profile",
        preferred="Primary",
        picks_a_constructor="Autowired",
        creating_calls="getBean registerBean",
        started_types=r"""InitializingBean \w+Aware Bean\w*PostProcessor
            \w+Configurer(?:Adapter|Support)? SmartLifecycle SmartInitializingSingleton""",
        started_methods=r"""afterPropertiesSet afterSingletonsInstantiated start
            (?:set|add|configure|register|extend|postProcess)[A-Z]\w*""",
        event_listeners="EventListener TransactionalEventListener ApplicationModuleListener",
        start_events="ContextRefreshedEvent",
        timers="Scheduled",
        late_timer_keys="cron initialDelay initialDelayString",
        made_by_a_method="TestBean",
        returns_its_class="getBean",
        read_by_containers=r".*[Cc]ontext\.xml beans\.xml",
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
        configurations="""TestConfiguration SpringBootConfiguration AutoConfiguration
            SpringBootApplication JsonComponent JacksonComponent EnableAutoConfiguration""",
        services="Endpoint",
        property_holders="ConfigurationProperties",
        mock_beans="MockBean",
        imports_beans="EnableConfigurationProperties ImportAutoConfiguration",
        client_slices="JsonTest RestClientTest",
        context_calls="withUserConfiguration",
        real_servers="RANDOM_PORT DEFINED_PORT",
        boot_applications=r"\w+Application",
        auto_configurations="EnableAutoConfiguration",
        test_configurations="TestConfiguration",
        registers_inner_classes="JsonComponent JacksonComponent",
        property_conditions="ConditionalOnProperty",
        started_types=r"CommandLineRunner ApplicationRunner \w+Customizer",
        started_methods="run customize",
        start_events="ApplicationReadyEvent ApplicationStartedEvent",
        prefix_settings="""server.servlet.contextpath spring.mvc.servlet.path
            spring.webflux.basepath""",
        error_handler_types="""ErrorAttributes DefaultErrorAttributes ErrorWebExceptionHandler
            AbstractErrorWebExceptionHandler""",
        read_by_containers=r"spring\.factories .*\.imports",
    ),
    Framework(
        "Spring Web",
        names_controllers=r"org\.springframework\.",
        inert="ResponseBody ResponseStatus CrossOrigin PathVariable",
        idle="ExceptionHandler",
        controllers="Controller RestController BasePathAwareController RepositoryRestController",
        configurations="ControllerAdvice RestControllerAdvice",
        mappers="HttpExchange",
        before_handlers="ModelAttribute InitBinder",
        fluent_starts="perform status jsonPath content header model view",
        fluent_ends="andReturn returnResult",
        only_in_containers="Controller RestController",
        web_beans="ControllerAdvice RestControllerAdvice",
        web_types="""WebMvcConfigurer WebFluxConfigurer WebMvcRegistrations Converter
            GenericConverter HttpMessageConverter WebSecurityConfigurerAdapter ErrorAttributes
            DefaultErrorAttributes""",
        filter_types="""OncePerRequestFilter GenericFilterBean HandlerInterceptor
            HandlerInterceptorAdapter AsyncHandlerInterceptor WebFilter
            HandlerMethodArgumentResolver RequestBodyAdvice RequestBodyAdviceAdapter
            ResponseBodyAdvice""",
        filter_methods="doFilterInternal preHandle postHandle afterCompletion",
        error_handlers="ExceptionHandler",
        error_handler_types="ResponseEntityExceptionHandler HandlerExceptionResolver",
        failed_requests="""HttpClientErrorException HttpServerErrorException
            HttpStatusCodeException RestClientResponseException WebClientResponseException
            getResolvedException isError""",
        http_clients=r"""\.test\.web\. RestTemplate RestClient$ WebClient$ WebTestClient MockMvc
            RequestEntity""",
        not_clients="Response Result Matchers Assert MockRest Customizer",
        request_calls="multipart fileUpload request exchange method",
        path_calls="uri",
        sending_calls="perform exchange exchangeSuccessfully retrieve",
        ends_a_request="perform exchange exchangeSuccessfully retrieve andExpect andReturn",
        base_path_calls="baseUrl rootUri",
        context_path_calls="contextPath servletPath",
        uri_parts="path pathSegment fromPath fromUriString fromHttpUrl fromUri",
        uri_steps="""build buildAndExpand expand encode toUri toUriString queryParam queryParams
            queryParamIfPresent port host scheme""",
        returns_its_class="getForObject postForObject",
        wrappers="ResponseEntity HttpEntity",
        unwraps="getBody",
    ),
    Framework(
        "Spring Security",
        login_types=r"""\w*(?:OAuth2|Oidc|JWT|JWS|Ldap)\w+ AuthorizationRequestRepository Jwt
            \w*Authentication(?:Success|Failure)Handler \w*Logout\w*Handler""",
        inert="PreAuthorize PostAuthorize Secured PostFilter PreFilter",
        configurations="EnableWebSecurity",
        request_calls="formLogin logout",
        error_handler_types="""AuthenticationEntryPoint AccessDeniedHandler""",
    ),
    Framework(
        "Spring GraphQL",
        web_slices="GraphQlTest",
        graphql_handlers="""QueryMapping MutationMapping SubscriptionMapping SchemaMapping
            BatchMapping""",
        graphql_calls="document documentName",
        graphql_files="documentName",
    ),
    Framework("Spring HATEOAS", fluent_starts="methodOn", idle_calls="methodOn linkTo"),
    Framework(
        "Spring Data",
        entities="Document Node RedisHash",
        repositories="Repository",
        plain=r"org\.springframework\.data\.domain\.",
        inert="Query Modifying Lock EntityGraph",
        wrappers="Page Slice",
        passes_the_item="map forEach",
        maps_the_item="map",
    ),
    Framework(
        "Messaging",
        message_listeners="""KafkaListener KafkaHandler RabbitListener RabbitHandler JmsListener
            SqsListener StreamListener MessageMapping SubscribeMapping Incoming""",
        message_senders="""KafkaTemplate KafkaProducer Producer RabbitTemplate AmqpTemplate
            JmsTemplate SqsTemplate SqsClient SqsAsyncClient InputDestination StreamBridge
            StompSession Emitter InMemoryConnector""",
    ),
    Framework(
        "WebSocket",
        message_listeners="OnOpen OnMessage OnClose",
        message_senders="""ContainerProvider WebSocketContainer WebSocketClient
            StandardWebSocketClient""",
    ),
    Framework("EventBus", message_listeners="Subscribe", message_senders="EventBus AsyncEventBus"),
    Framework(
        "CDI",
        inert="RolesAllowed PermitAll",
        starts_context="EnableWeld EnableAutoWeld Deployment",
        injects="Inject Resource",
        services="""Named Singleton ApplicationScoped RequestScoped SessionScoped Dependent
            Stateless Stateful""",
        runs_at_start="PostConstruct Inject",
        bare_bean_methods="Produces",
        observers="Observes ObservesAsync",
        conditional="Alternative",
        needs_a_container="Resource",
        injects_on_demand="Inject",
        picks_a_constructor="Inject",
        in_a_container="PreDestroy Produces",
        makes_a_bean="Observes",
    ),
    Framework(
        "Servlets",
        services="WebFilter WebServlet WebListener ServerEndpoint",
        filter_types="Filter HttpFilter",
        filter_methods="doFilter",
    ),
    Framework(
        "JAX-RS",
        scanning_calls="packages",
        reads_a_parameter="fromString valueOf",
        inert="Path Consumes",
        controllers="Path",
        services="Provider",
        type_tokens="GenericType",
        route_prefixes="Path",
        http_clients=r"\.ws\.rs\.client JerseyTest",
        made_on_request="Path",
        server_prefixes="ApplicationPath",
        creating_calls="register",
        filter_types="ContainerRequestFilter ContainerResponseFilter",
        filter_methods="filter",
        error_handler_types="ExceptionMapper",
        failed_requests="WebApplicationException",
        path_calls="target path",
        sending_calls="invoke",
        uri_parts="fromPath",
        returns_its_class="readEntity",
    ),
    Framework(
        "Dropwizard",
        inert="UnitOfWork ExceptionMetered Metered",
        context_classes="DropwizardAppExtension DropwizardAppRule DropwizardTestSupport",
        application_types="io.dropwizard.Application io.dropwizard.core.Application",
        creating_calls="addResource addProvider",
        started_types="Application Managed",
        started_methods="initialize",
        http_clients=r"io\.dropwizard\.testing",
    ),
    Framework(
        "Quarkus",
        starts_context="QuarkusTest QuarkusIntegrationTest QuarkusMainTest",
        finds_every_bean=True,
        injects="InjectSpy",
        services="GrpcService QuarkusMain Startup",
        mappers="RegisterRestClient",
        mock_beans="InjectMock",
        inert="""Blocking NonBlocking RunOnVirtualThread ActivateRequestContext CacheResult
            Authenticated""",
        conditional="IfBuildProfile UnlessBuildProfile IfBuildProperty",
        preferred="Mock",
        makes_a_bean="Scheduled Incoming ServerExceptionMapper Produces",
        started_types="QuarkusApplication",
        start_events="StartupEvent",
        prefix_settings="quarkus.http.rootpath quarkus.rest.path quarkus.resteasy.path",
        error_handlers="ServerExceptionMapper",
        base_paths="TestHTTPEndpoint",
        url_fields="TestHTTPResource",
    ),
    Framework(
        "Micronaut",
        starts_context="MicronautTest",
        finds_every_bean=True,
        services="Factory Prototype Context RequestScope Refreshable Infrastructure",
        mappers="Client",
        route_prefixes="Controller",
        http_clients=r"micronaut\.http\.client micronaut\.http\.HttpRequest",
        inert="ExecuteOn Status",
        conditional="Requires",
        preferred="Replaces",
        start_events="ServerStartupEvent",
        error_handlers="Error",
        failed_requests="HttpClientResponseException",
        request_calls="retrieve",
        base_paths="Client",
    ),
    Framework("Helidon", starts_context="HelidonTest", finds_every_bean=True),
    Framework(
        "picocli",
        keys_of_beans="subcommands",
        creating_calls="CommandLine",
    ),
    Framework(
        "Guice",
        context_classes="Guice",
        type_tokens="TypeLiteral",
        creating_calls="getInstance to asEagerSingleton",
        started_types="AbstractModule",
        started_methods="configure",
        factories="Provides",
        returns_its_class="getInstance",
    ),
    Framework(
        "Dagger",
        generated_prefixes="Dagger",
        keys_of_beans="modules",
        injectors="Component Module Subcomponent",
    ),
)

_CLIENTS = (
    Framework(
        "REST Assured",
        http_clients="restassured",
        base_path_calls="basePath setBasePath",
        fluent_ends="extract",
        type_tokens="TypeRef",
        ends_a_request="then",
        returns_its_class="as",
        not_clients="JsonPath",
    ),
    Framework("Feign", mappers="FeignClient", browsers=r"feign\.Feign$"),
    Framework(
        "Plain HTTP clients",
        http_clients=r"""java\.net\.http HttpURLConnection java\.net\.URL$
            okhttp3\.(?:Request|OkHttpClient|Call) apache\.(?:http|hc)\..*(?:client|methods)
            unirest""",
        path_calls="url",
        sending_calls="send sendAsync execute newCall openStream openConnection",
        uri_parts="create resolve",
        uri_steps="toString toURL toURI",
    ),
    Framework(
        "WireMock",
        not_paths=r"url\w*(?:EqualTo|Matching) anyUrl",
    ),
    Framework(
        "OpenAPI generators",
        generated_apis="Api(?:Delegate|Service)?$",
    ),
    Framework(
        "Browsers",
        browsers="selenium selenide htmlunit playwright karate Retrofit$",
    ),
)

_DATA = (
    Framework(
        "JPA",
        services="Converter",
        entities="Entity Embeddable MappedSuperclass Table",
        columns="Id EmbeddedId Column",
        generated_suffixes="_",
        names_beans="EntityListeners",
        in_a_container="""PrePersist PreUpdate PreRemove PostPersist PostUpdate PostRemove
            PostLoad""",
        inert="Transient",
        read_by_containers=r"persistence\.xml",
    ),
    Framework("MyBatis", other_slices="MybatisTest", mappers="Mapper"),
    Framework("Room and Doma", mappers="Dao"),
    Framework(
        "MapStruct",
        mappers="Mapper",
        generated_suffixes="Impl",
        creating_calls="getMapper",
        returns_its_class="getMapper",
        inert="Mapping Mappings Named",
    ),
    Framework("Flyway", scanned_packages="db.migration db.callback"),
    Framework(
        "Lombok",
        inert="SneakyThrows Synchronized Builder",
        descriptive=r"""Data$ Value$ Getter Setter ToString Equals \w+Constructor \w+Builder Slf4j
            Log""",
        idle="SneakyThrows",
        reads_getters="Data Value ToString EqualsAndHashCode",
        generated_suffixes="Builder",
        gives_accessors="Getter Setter Data Value With",
        gives_constructors="NoArgsConstructor AllArgsConstructor RequiredArgsConstructor",
        gives_a_builder="Builder SuperBuilder",
        gives_a_logger="Slf4j Log Log4j Log4j2 CommonsLog JBossLog Flogger XSlf4j CustomLog",
    ),
    Framework("AutoValue and Immutables", generated_prefixes=r"\$*Auto[A-Z]\w*?_ Immutable"),
    Framework(
        "AutoService",
        service_providers="AutoService ServiceProvider MetaInfServices",
    ),
    Framework(
        "Jackson",
        inert="JsonIgnore",
        descriptive="Json",
        type_tokens="TypeReference",
        binds="jackson",
        binds_a_member="Json",
        not_bound="JsonIgnore",
        keys_of_beans="using",
        picks_a_constructor="JsonCreator",
        returns_its_class="readValue convertValue treeToValue",
    ),
    Framework(
        "Gson",
        type_tokens="TypeToken",
        binds=r"\.gson",
        returns_its_class="fromJson",
    ),
    Framework(
        "JAXB",
        descriptive="Xml",
        binds=r"\.xml\.bind",
        binds_a_member="Xml",
    ),
    Framework(
        "Bean Validation",
        inert="Valid NotBlank NotEmpty Size Min Max Pattern",
        binds=r"\.validation\.",
        binds_a_member="Assert(?:True|False)",
    ),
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
        closed_fields="AutoClose",
        text_sources="ValueSource CsvSource CsvFileSource",
        comparing_calls="assertEquals assertNotEquals",
        always_read=r"junit-platform\.properties",
        platform_services=r"org\.junit\.",
    ),
    Framework(
        "TestNG",
        idle_keys="expectedExceptions",
        set_up_annotations="DataProvider",
        plain=r"org\.testng\.",
        idle_calls="expectThrows",
    ),
    Framework("ArchUnit", inspectors="archunit"),
    Framework("jqwik", names_methods="ForAll"),
    Framework(
        "Cucumber",
        steps=r"io\.cucumber\.(?:java|spring) cucumber\.api\.java",
        step_runners=r"""cucumber\.(?:api\.)?(?:junit|testng|core\.cli|features) IncludeEngines
            \.Cucumber(?:Quarkus\w*|WithSerenity) cucumber-junit""",
    ),
    Framework(
        "JBehave", steps=r"org\.jbehave\.core", step_runners=r"jbehave\.core\.(?:junit|embedder)"
    ),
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
        comparing_calls="""isEqualTo isNotEqualTo containsExactly containsExactlyInAnyOrder
            containsOnly""",
    ),
    Framework(
        "Hamcrest",
        plain=r"org\.hamcrest\.",
        idle_calls="instanceOf isA",
        lookups="hasProperty",
        readers="samePropertyValuesAs",
        comparing_calls="equalTo",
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
        deep_mocks="RETURNS_DEEP_STUBS RETURNS_MOCKS",
        static_mocks="mockStatic",
        stubbing_calls="when given",
        throwing_calls="thenThrow doThrow willThrow",
        given_mocks="InjectMocks",
        not_paths=r"any\w* eq argThat contains startsWith matches isNull",
        returns_its_class="mock spy any",
        returns_its_argument="spy eq",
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
        bean_testers="openpojo meanbean beanmatchers equalsverifier",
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
        platform_services=r"javax?\.",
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
        inert="""Operation ApiOperation ApiResponse ApiResponses Parameter Parameters Content
            Schema ExampleObject ArraySchema SecurityRequirement Tag Hidden RequestBody APIResponse
            APIResponses ApiImplicitParam ApiImplicitParams ApiModelProperty""",
        idle="ApiResponse ApiOperation Schema",
        idle_keys="implementation",
    ),
    Framework(
        "AspectJ",
        inert="Aspect Pointcut",
        in_a_container="Around Before After AfterReturning AfterThrowing",
    ),
    Framework("JavaFX", loaded_by_name=".fxml"),
    Framework(
        "Swing",
        input_types=r"AbstractAction (?:Action|Mouse\w*|Key|Window\w*|Focus)(?:Listener|Adapter)",
    ),
    Framework(
        "Micrometer",
        inert="Timed Counted Observed NewSpan WithSpan",
    ),
    Framework(
        "Resilience",
        inert="CircuitBreaker Retry RateLimiter Bulkhead TimeLimiter SchedulerLock",
    ),
    Framework(
        "Logging",
        plain=r"org\.slf4j\. org\.apache\.log",
        idle_calls="getLogger getLog",
        factories="PluginFactory PluginBuilderFactory",
        plug_ins="Plugin",
        logging_settings="log4j logback",
    ),
    Framework(
        "Class path scanners",
        lists_classes="""getTopLevelClasses getTopLevelClassesRecursive getAllClasses getSubTypesOf
            getTypesAnnotatedWith getClassesImplementing getSubclasses getClassesWithAnnotation
            findCandidateComponents""",
    ),
    Framework(
        "Utilities",
        plain=r"""org\.joda\. com\.google\.common\.
            org\.apache\.commons\.(?:lang|io|logging|collections)""",
    ),
    Framework(
        "Reactive streams",
        plain=r"reactor\. io\.reactivex\.",
        idle_calls="expectError verifyError",
        wrappers="Mono Flux Uni Multi",
        unwraps="block blockFirst blockLast",
        keeps_the_item="""filter doOnNext doOnSuccess doOnError switchIfEmpty defaultIfEmpty
            onErrorResume onErrorMap retryWhen timeout subscribeOn publishOn next""",
        passes_the_item="flatMap flatMapMany concatMap filter doOnNext doOnSuccess subscribe",
        maps_the_item="flatMap flatMapMany concatMap",
    ),
)

FRAMEWORKS = (*_CONTAINERS, *_CLIENTS, *_DATA, *_TESTING, *_OTHERS)
