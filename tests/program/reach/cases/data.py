from tests.program.reach.cases.forms import Case, binds, generated, inert, mapper, started, typed

JPA = started("@DataJpaTest", code="new Row();")
JACKSON = "import com.fasterxml.jackson.databind.ObjectMapper;"

CASES = {
    "JPA": [
        Case(
            """@Entity class A { /*maybe*/A() {} void /*no*/setA(int a) {} }
            @Entity class B { @Id int getB() { return 1; } void /*maybe*/setB(int b) {} }
            @Entity @EntityListeners(Stamper.class) class Row {}
            class Stamper { /*yes*/Stamper() {} @PrePersist void /*likely*/stamp() {}
                private static void /*no*/idle() {} }""",
            tests=JPA,
        ),
        Case("@Entity class Row { @PrePersist void /*no*/stamp() {} }", "new Row();"),
    ],
    "MyBatis": [Case("@Entity class A { /*maybe*/A() {} }", tests=started("@MybatisTest"))],
    "Room and Doma": [mapper("@Dao")],
    "MapStruct": [
        generated("CarImpl"),
        Case(
            """class Names { void /*likely*/find() {} } class Other { void /*no*/find() {} }
            @Mapper abstract class Cars { Names names;
                @Mapping(expression = "java(names.find())") abstract Object map(); }""",
            tests=started(
                "@JdbcTest", code="new Names(); new Other(); Mappers.getMapper(Cars.class).map();"
            ),
        ),
    ],
    "Flyway": [
        Case(
            "class Dates { static void /*maybe*/today() {} }",
            tests=started("@JdbcTest"),
            more="""
            --- src/main/java/db/migration/V1.java
            package db.migration; class V1 extends org.lib.Step { public void /*maybe*/up() {} }
            --- src/main/resources/db/migration/V2.sql
            CREATE ALIAS TODAY FOR 'app.Dates.today';
            """,
        )
    ],
    "Lombok": [
        Case("@ToString class A { int /*maybe*/getA() { return 1; } }", "new A();"),
        Case(
            "@Slf4j class A implements org.lib.Hook { /*no*/A() {} }",
            tests=started("@SpringBootTest"),
        ),
        Case(
            """class Part { void /*yes*/go() {} } class Other { void /*no*/go() {} }
            @Getter @Builder class Route { Part part; void /*yes*/walk() { getPart().go(); }
                static class RouteBuilder { RouteBuilder /*yes*/miles(int m) { return this; } } }
            class Trip { @Builder /*yes*/Trip(int km) {} /*no*/Trip() {}
                @Builder(builderMethodName = "round")
                static Trip /*yes*/both() { return null; } }""",
            """new Part(); new Other(); val route = Route.builder().part(null).miles(1).build();
            route.walk(); Trip.builder().km(1).build(); Trip.round().build();""",
        ),
        Case("@AllArgsConstructor class A { int a, b; /*unlikely*/A(int a) {} }", "new A(1, 2);"),
        Case(
            "@Slf4j class A { void a() { log.error(null); } }"
            "class B { void /*no*/error(Object o) {} }",
            "new A().a(); new B();",
        ),
        Case("@UtilityClass class U { void a() { b(); } void /*yes*/b() {} }", "U.a();"),
    ],
    "AutoValue and Immutables": [generated("AutoValue_Car"), generated("ImmutableCar")],
    "AutoService": [
        Case(
            """interface Format { void write(); }
            @AutoService(Format.class)
            class Hex implements Format { public void /*yes*/write() {} }""",
            "for (Format each : ServiceLoader.load(Format.class)) each.write();",
        )
    ],
    "Jackson": [
        binds("com.fasterxml.jackson.databind"),
        Case(
            """@JsonSerialize(using = Writer.class) class A {}
            class Writer extends JsonSerializer<A> { /*yes*/Writer() {}
                @Override public void /*likely*/serialize(A a) {} }""",
            "new A();",
        ),
        Case("class A { void /*maybe*/setA(int a) {} }", "new TypeReference<List<A>>() {};"),
        Case(
            """class A { @JsonCreator /*maybe*/A(int a) {} /*no*/A() {}
                @JsonValue String /*maybe*/text() { return ""; } }""",
            'new ObjectMapper().readValue("", A.class);',
            imports=JACKSON,
        ),
        Case(
            "class A { @JsonIgnore public int /*no*/getA() { return 1; } }",
            "Object a = new A(); new ObjectMapper().writeValueAsString(a);",
            imports=JACKSON,
        ),
        inert("@JsonValue"),
        typed('json.readValue("", A.class)'),
    ],
    "Gson": [binds("com.google.gson")],
    "JAXB": [binds("jakarta.xml.bind")],
    "Bean Validation": [binds("jakarta.validation")],
    "Other formats": [binds("org.yaml.snakeyaml")],
    "Bean copiers": [binds("org.modelmapper")],
    "Templates and expressions": [binds("freemarker.template")],
}
