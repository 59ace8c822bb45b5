"""Assertion libraries, banners and rows of data. The expected values follow from the manual."""

import pytest

from strew_server.java.analysis import analyse
from strew_server.java.libraries import LIBRARIES

# The import, some statements, and the checks in them.
CHECKS = {
    "REST Assured": [
        ("", 'get("/").then().statusCode(200).body("a", is(1), "b", in(2, 3), "c", is(3));', 4),
        ("", 'get("/").then().statusCode(200).body("a[%d]", withArgs(1), is(1));', 2),
        (
            "",
            'given().body(b).header("a", c).post("/").then().statusCode(201).body("n", is(1));',
            2,
        ),
        ("", 'get("/").then().assertThat().statusCode(200).extract().header("Location");', 1),
        ("io.restassured.*", 'int i = get("/").statusCode(); get("/").then().extract().body();', 0),
        (
            "io.restassured.*",
            "ValidatableResponse r = call(); r.body(a, b); r.extract().header(c);",
            1,
        ),
        ("io.restassured.*", 'expect().contentType(JSON).given().body(b).when().get("/");', 1),
        ("io.restassured.*", "ourCall().statusCode(404); Reply.builder().statusCode(500);", 1),
        ("", "Reply.builder().statusCode(500).body(text).build();", 0),
    ],
    "WebTestClient": [
        (
            "",
            'w.get().exchange().expectStatus().isOk().expectBody().jsonPath("a").isEqualTo(1);',
            2,
        ),
        ("", "w.get().exchange().expectBody(A.class).isEqualTo(a);", 1),
        ("", "w.get().exchange().expectBody(A.class).returnResult().getBody().isEmpty();", 0),
        ("", "w.get().exchange().expectBody(A.class).value(is(a));", 1),
        ("", "w.get().exchange().expectBody(A.class).value(a -> assertTrue(a.ok()));", 1),
    ],
    "GraphQlTester": [
        ("a.graphql.T", 't.document(d).execute().path("a").entity(A.class).isEqualTo(a);', 1)
    ],
    "StepVerifier": [
        ("r.StepVerifier", "StepVerifier.create(f).expectNext(1).expectComplete().verify();", 1),
        ("r.StepVerifier", "f.as(StepVerifier::create).expectError(E.class).verify(limit);", 1),
        ("r.StepVerifier", "f.as(StepVerifier::create).assertNext(a).verifyComplete();", 1),
        ("r.StepVerifier", "signature.verify(bytes);", 0),
    ],
    "EqualsVerifier": [("", "EqualsVerifier.forClass(A.class).suppress(w).verify();", 1)],
    "Awaitility": [
        ("org.awaitility.A", "await().until(ready); with().pollDelay(d).untilTrue(flag);", 2),
        ("org.awaitility.A", "await().untilAsserted(() -> assertTrue(a)); day.until(next);", 1),
    ],
    "Espresso": [
        ("a.espresso.E", "onView(a).perform(click()).check(matches(b)).check(matches(c));", 2),
        (
            "a.espresso.E",
            "intended(hasAction(a)); intending(b).respondWith(c); box.check(true);",
            1,
        ),
    ],
    "Selenide": [
        ("c.selenide.S", "$(a).shouldBe(visible).shouldNotHave(text(b)).click();", 2),
        ("c.selenide.S", "then(mock).should(times(1)).run();", 1),
    ],
    "ArchUnit": [
        ("c.archunit.A", "classes().that().areEnums().should().bePublic().check(all);", 1),
        ("c.archunit.A", "} @ArchTest static final ArchRule rule = a(); {", 1),
        ("", "account.check(pin);", 0),
    ],
    "Spring Modulith": [("o.modulith.A", "ApplicationModules.of(App.class).verify();", 1)],
    "ApprovalTests": [
        ("org.approvaltests.A", "JsonApprovals.verifyJson(a); verifyAll(b, c); key.verify(d);", 2)
    ],
    "Snapshots": [("", "expect.serializer(s).toMatchSnapshot(a);", 1)],
    "WireMock": [
        ("c.wiremock.W", "bank.verify(exactly(1), getRequestedFor(a)); bank.stubFor(get(a));", 1),
        ("c.wiremock.W", "verify(getRequestedFor(a)); WireMockExtension w; w.verify(pattern);", 2),
    ],
    "MockServer": [("org.mockserver.M", "c.when(request()).respond(r); c.verify(request());", 1)],
    "Spring's mock servers": [
        ("", "MockRestServiceServer s = bind(); s.verify(); k.verify();", 1),
        ("", "server.expect(requestTo(a)).andRespond(ok()); server.verify();", 1),
    ],
    "Pact": [("", "context.verifyInteraction();", 1)],
    "Hoverfly": [("io.hoverfly.H", "Hoverfly h = start(); h.verifyAll();", 1)],
    "JMockit": [
        ("mockit.*", "new Expectations() {{ a.b(); }}; new FullVerifications(a) {{ a.b(); }};", 1),
        ("mockit.*", "new Expectations() {{ a.b(); result = 1; minTimes = 2; }};", 1),
    ],
    "jMock": [("org.jmock.*", "context.checking(new Expectations() {{ oneOf(a).b(); }});", 1)],
    "EasyMock": [
        ("org.easymock.*", "IMocksControl c = make(); c.replay(); c.verify(); verify(a, b);", 2)
    ],
    "AssertJ": [
        ("", 'if (a) failWithMessage("no");', 1),
        ("", "new TillAssert(till).addsUp().isOpen(); TillAssert.of(till).addsUp();", 2),
        ("", "TillAssert.assertThat(till).addsUp(); TillAssert a = new TillAssert(T.t); a.b();", 2),
        ("", "SoftAssert soft = new SoftAssert(); return new TillAssert(till);", 0),
    ],
}


@pytest.mark.parametrize(
    ("imported", "statements", "count"), [row for rows in CHECKS.values() for row in rows]
)
def test_checks(imported, statements, count):
    source = f"import {imported or 'a.B'}; class A {{ void m() {{ {statements} }} }}"
    assert analyse(source.encode()).assertions == count


def test_every_library_has_an_example():
    assert {library.name for library in LIBRARIES} == set(CHECKS)


def test_declaring_a_check_is_not_making_one():
    source = b"import org.approvaltests.*; class A { List<B> verifyIt(int a) { return b; } }"
    assert analyse(source).assertions == 0


@pytest.mark.parametrize(
    ("head", "is_generated"),
    [
        ("/*\n * This file is generated by jOOQ.\n */ package a;", True),
        ("package a; import b.C;\n/**\n * This class was generated by Apache CXF 4\n */", True),
        ("/**\n * Autogenerated by Thrift Compiler (0.9)\n */ package a;", True),
        ("package a;\n// Generated 12 May 2020 10:00:00 by Hibernate Tools 5.2\n", True),
        ("/* NOTE: This class is auto generated by OpenAPI Generator. */ package a;", True),
        ("// Code generated by our tool. DO NOT EDIT.\npackage a;", True),
        ("/* This file was automatically\n * generated from a.idl */ package a;", True),
        ("/* The following code was generated by JFlex 1.4.3 */ package a;", True),
        ("/* Copyright Us.\n * Generated by sqlc. */ package a;", True),
        ("// Diese Datei wurde mit der Eclipse Implementation of JAXB generiert\n", True),
        ("package a;\n// Auto-generated file. Do not modify.\n", True),
        ("package a; @org.apache.avro.specific.AvroGenerated", True),
        ("/* This Java source file was generated by the Gradle 'init' task. */ package a;", False),
        ("package a;\n// TODO: Auto-generated Javadoc\n", False),
        ("package a; /** Holds the keys generated by the database. Do not modify them. */", False),
        ("package a; /** Wraps the classes generated by jOOQ. */", False),
        ("package a; import javax.annotation.Generated; /** Reads @Generated. */", False),
    ],
)
def test_banners(head, is_generated):
    assert analyse(f"{head} class A {{}}".encode()).generated == is_generated


@pytest.mark.parametrize(
    ("members", "rows"),
    [
        ('@CsvSource({"1, 2", "3, 4",}) void a(int b, int c) {}', 2),
        ('@CsvSource(textBlock = """\n # a, b\n 1, 2\n\n 3, 4\n 5, 6\n """) void a() {}', 3),
        ("@NullSource @ValueSource(ints = {1, 2, 3}) void a(Integer b) {}", 4),
        ("@ValueSource(ints = 1) void a(int b) {}", 1),
        ('@EnumSource(names = {"A", "B"}) void a(E e) {} @EnumSource(E.class) void b(E e) {}', 2),
        ("@MethodSource void a() {} static S a() { return of(arguments(1), Arguments.of(2)); }", 2),
        ('@MethodSource("all") void a() {} static S all() { return Stream.of(1, f(2, 3), 4); }', 3),
        ("@DataProvider Object[][] a() { return new Object[][] {{1, 2}, {3, 4}, {5, 6}}; }", 3),
        ('@Parameters(name = "{0}") static C a() { return asList(new Object[][] {{1}, {2}}); }', 2),
        ("static S other() { return Stream.of(1, 2); }", 0),
    ],
)
def test_rows(members, rows):
    assert analyse(f"class A {{ {members} }}".encode()).rows == rows
