"""The counting rules that need only one file. Expected values follow from the rules by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strew_server.java.analysis import analyse
from strew_server.java.facts import MAX_FILE_BYTES, MAX_NESTING


def in_method(statements, members=""):
    return analyse(f"class A {{ {members} void m() throws Exception {{ {statements} }} }}".encode())


@pytest.mark.parametrize(
    ("source", "lines"),
    [
        ("", 0),
        ("// a\n/* b\n c */\n\n", 0),
        ("class A {\n\n  // note\n}\n", 2),
        ("/* a */ class A { /* b\n c */ }\n", 2),
        ('class A { String s = "/*";\nint i;\nString t = "*/"; }', 3),
        ('class A { String s = """\n\n  // text\n  """; }', 4),
        ("class A { char c = '\"';\n// \"\n}", 2),
        ("class A {\n\f\n}", 2),
    ],
)
def test_code_lines(source, lines):
    assert analyse(source.encode()).code_lines == lines


def test_named_classes_count_and_anonymous_ones_do_not():
    facts = analyse(
        b"""class A { interface B {} enum C { X { } } record D(int record) {} @interface E {}
            Object o = new Object() { }; Class<?> c = A.class; void m() { class Local {} } }"""
    )
    assert [each.name for each in facts.classes] == ["A", "A.B", "A.C", "A.D", "A.E", "A.Local"]


@pytest.mark.parametrize(
    ("statements", "count"),
    [
        ("if (a) {} else if (b) {} else {}", 2),
        ("for (;;) {} for (int i : all) {} while(a) {}", 3),
        ("do {} while (a);", 1),
        ("switch (a) { case 1: case 2: } int b = switch (a) { default -> 1; };", 2),
        ("if(a)if(b)x();", 2),
        ('int iffy = a && b ? 1 : 2; try {} catch (E e) {} s = " if "; /* for */', 0),
    ],
)
def test_conditionals(statements, count):
    assert in_method(statements).conditionals == count


@pytest.mark.parametrize(
    ("statements", "count"),
    [
        ("assertEquals(1, a); Assert.assertTrue(b); assertOurOwn(c); assert d : 1;", 4),
        ('fail("no"); Assertions.fail(); future.fail(error);', 2),
        ("assertThat(a).isNotNull().hasSize(2).contains(b);", 1),
        ('assertThat(a); assertThat(a).as("described");', 0),
        ("assertThat(a, is(1));", 1),
        ("assertThatThrownBy(() -> a()).isInstanceOf(E.class);", 1),
        ("assertAll(() -> assertTrue(a), () -> assertFalse(b));", 2),
        ("assertThrows(E.class, () -> assertTrue(a));", 2),
        ("assertSoftly(s -> { s.assertThat(a).isTrue(); s.assertThat(b).isTrue(); });", 2),
        ("verify(mock, times(2)).run(); verifyNoMoreInteractions(mock);", 2),
        ("InOrder order = inOrder(a); order.verify(a).run(); signature.verify(bytes);", 1),
        ("then(mock).should().run(); when(a()).thenReturn(1); given(b()).then(c);", 1),
        ("mvc.perform(get()).andExpect(ok()).andDo(print()).andExpect(json());", 2),
        ("mvc.perform(get()).andExpectAll(ok(), json());", 2),
        ("all.forEach(Assertions::assertNotNull);", 1),
        ('String assertion = "assertTrue(a)"; /* assertTrue(a); */ assertions.clear();', 0),
    ],
)
def test_assertions(statements, count):
    assert in_method(statements).assertions == count


def test_expected_exceptions_are_assertions():
    rule = "@Rule public ExpectedException thrown = ExpectedException.none();"
    assert in_method('thrown.expect(E.class); thrown.expectMessage("a");', rule).assertions == 2
    assert in_method("", "@Test(expected = E.class)").assertions == 1
    assert in_method("", "@Test(timeout = 5)").assertions == 0


def test_a_team_can_add_assertion_names():
    source = b"class A { void m() { ensureValid(a); confirm(b); confirmed(c); } }"
    assert analyse(source, ("ensure*", "confirm")).assertions == 2


@pytest.mark.parametrize(
    "source",
    [
        "class A { void m(String @Nullable ... all) {} }",
        "class A { boolean m(Object o) { return o instanceof Shape.Point(var x, var y); } }",
        "class A { void m(Object o) { switch (o) { case B _, C _ -> {} default -> {} } } }",
        "import module java.base;\nclass A {}",
        "class A extends B { A(int i) { check(i); super(i); } }",
        "sealed interface A permits B {}",
        "void main() { IO.println(1); }",
    ],
)
def test_modern_java_is_not_called_broken(source):
    assert analyse(source.encode()).problem is None


JAPANESE = 'class A {\n  // ひらがな\n  String s = "表";\n  void m() { if (a) assertTrue(b); }\n}\n'
WESTERN = JAPANESE.replace("ひらがな", "café").replace("表", "€")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("tail", ["", "\x1a"])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [(JAPANESE, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "shift_jis")]
    + [(WESTERN, "cp1252")],
)
def test_encodings_and_line_ends(text, encoding, line_end, tail):
    facts = analyse((text.replace("\n", line_end) + tail).encode(encoding))
    assert (facts.code_lines, facts.conditionals, facts.assertions) == (4, 1, 1)
    assert facts.problem is None


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"class A {\n void m( {\n}", "Syntax error"),
        (bytes(range(256)) * 4, "binary"),
        (b" " * (MAX_FILE_BYTES + 1), "larger than"),
        (b"class A { int i = " + b"(" * (MAX_NESTING + 1), "nest"),
    ],
    ids=["broken", "binary", "large", "deep"],
)
def test_problems_name_their_cause(data, cause):
    assert cause in analyse(data).problem.message


TOKENS = ["class ", "A ", "{", "}", "(", ")", ";", "@Test ", "void ", '"', '"""', "/*", "\n", "é"]
TOKENS += ["assertThat", "verify", ".", "extends ", "import ", "package ", "<", "record ", "::"]


@given(st.one_of(st.binary(), st.lists(st.sampled_from(TOKENS)).map("".join).map(str.encode)))
def test_any_bytes_give_facts(data):
    facts = analyse(data)
    assert facts.code_lines <= len(data.splitlines())
    assert all(each.code_lines <= facts.code_lines for each in facts.classes)


def test_very_long_chains_are_counted():
    assert in_method("a" + ".andExpect(b)" * 5000 + ";").assertions == 5000
    assert in_method("if (a) Assert.fail(); else " * 5000 + ";").assertions == 5000
