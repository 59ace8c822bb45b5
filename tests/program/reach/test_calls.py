"""Resolving calls. Each expected status follows from the Java Language Specification."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from strew_server.java.shaping import read_shapes
from strew_server.program.reach.edges.linking import Linker
from strew_server.program.reach.linked import decode_methods
from strew_server.program.world import World
from strew_server.project.reach_inputs import jdk_table
from tests.program.reach.support import check

CASES = {
    "a chain of calls": (
        "class A { void /*yes*/a() { b(); } private void /*yes*/b() { C.c(); } void /*no*/d() {} }"
        "class C { static void /*yes*/c() {} static void /*no*/e() { c(); } }",
        "new A().a();",
    ),
    "only created classes take a virtual call": (
        "interface S { int area(); } class Q implements S { public int /*yes*/area() { "
        "return 1; } }"
        "class R implements S { public int /*no*/area() { return 2; } }",
        "S s = new Q(); s.area();",
    ),
    "an override hides, and super does not": (
        "class B { void /*no*/a() {} void /*yes*/b() {} void /*yes*/c() {} }"
        "class D extends B { void /*yes*/a() {} void /*yes*/b() { super.b(); } }",
        "B x = new D(); x.a(); x.b(); x.c();",
    ),
    "an inherited method implements an interface": (
        "interface I { void a(); } class B { public void /*yes*/a() {} }"
        "class D extends B implements I {}",
        "I i = new D(); i.a();",
    ),
    "a generic override, beside an overload": (
        "class B<T> { void /*no*/a(T t) {} void /*yes*/b(T t) {} }"
        "class D extends B<String> { void /*yes*/a(String s) {} void /*no*/b(Integer i) {} }",
        'B<String> x = new D(); x.a(""); x.b("");',
    ),
    "overloads by type, widening and boxing": (
        """class A {
            static void /*yes*/a(long x) {} static void /*no*/a(Integer x) {}
            static void /*yes*/b(String x) {} static void /*no*/b(Object x) {}
            static void /*no*/b(Character x) {}
            static void /*yes*/c(Object x) {} static void /*no*/c(int... x) {}
            static void /*yes*/d(List<?> x) {} static void /*no*/d(Set<?> x) {}
            static void /*yes*/e(double x) {} static void /*no*/e(int x) {}
            static void /*yes*/f(int[] x) {} static void /*no*/f(long[] x) {}
        }""",
        'A.a(1); A.b("x" + 1); A.c(1); A.d(new ArrayList<>()); A.e(1 + 2.0); A.f(new int[1]);',
    ),
    "overloads that the types leave open": (
        "class A { static void /*maybe*/a(String x) {} static void /*maybe*/a(int x) {}"
        " static void /*no*/a() {} }",
        "A.a(org.lib.Values.any());",
    ),
    "types through the JDK": (
        """class A {
            void /*yes*/a() {} A /*yes*/b() { return this; } void /*yes*/c() {} void /*yes*/d() {}
            void /*yes*/e() {} void /*yes*/f() {}
        }
        class Other { void /*no*/a() {} void /*no*/c() {} void /*no*/d() {} void /*no*/f() {} }""",
        """new Other(); List<A> all = List.of(new A()); all.get(0).a();
        all.stream().map(x -> x.b()).forEach(y -> y.c());
        for (var each : new HashMap<String, A>().entrySet()) each.getValue().d();
        all.forEach(A::e); Optional.of(new A()).map(A::b).orElseThrow().f();""",
    ),
    "captured variables": (
        "class A { void /*yes*/a() {} } class B { void /*no*/a() {} }",
        "new B(); var a = List.of(new A()).get(0);"
        "Runnable r = new Runnable() { public void run() { a.a(); } }; r.run();",
    ),
    "initialisers": (
        """class B { static int n = H.a(); int m = H.b(); /*yes*/B() {} /*no*/B(int x) {} }
        class D extends B { { H.c(); } } class Idle { static { H.d(); } }
        class H {
            static int /*yes*/a() { return 1; } static int /*yes*/b() { return 1; }
            static void /*yes*/c() {} static void /*no*/d() {}
        }""",
        "new D();",
    ),
    "enums, records and patterns": (
        """enum Op { ADD { int /*yes*/run() { return 1; } }; abstract int run(); void /*no*/x() {} }
        record P(int x) { /*yes*/P {} int /*yes*/twice() { return 2 * x; } }""",
        "Op.ADD.run(); Object o = new P(1); if (o instanceof P p) p.twice();",
    ),
    "calls that are not written": (
        """class A implements AutoCloseable, Iterable<A> {
            public void /*yes*/close() {} public Iterator<A> /*yes*/iterator() { return null; }
        }""",
        "try (A a = new A()) { for (A each : a) {} }",
    ),
    "inner and local classes": (
        """class A {
            void /*yes*/outer() {} class In { void /*yes*/a() { outer(); } }
            void /*yes*/first() { class L { void /*yes*/x() {} } new L().x(); }
            void /*yes*/second() { class L { void /*yes*/y() {} } new L().y(); }
        }""",
        "A a = new A(); a.new In().a(); a.first(); a.second();",
    ),
    "a lambda is an instance": (
        "interface F { void a(); default void /*yes*/b() {} default void /*no*/c() {} }",
        "F f = () -> {}; f.b();",
    ),
    "callbacks": (
        """class A implements Comparable<A> {
            public int /*maybe*/compareTo(A o) { return 0; } public void /*no*/other() {}
            public String /*maybe*/toString() { return ""; }
        }
        class Idle { public String /*no*/toString() { return ""; } }
        class L extends org.lib.Base { @Override public void /*maybe*/on() {}
            public void /*no*/x() {} }
        class Old implements org.lib.Hook { public void /*maybe*/on() {}
            void /*no*/hidden() {} }""",
        "new A(); new L(); new Old();",
    ),
    "an unknown receiver": (
        "class A { void /*maybe*/a() {} void /*no*/a(int x) {} } class B { void /*no*/a() {} }",
        "new A(); org.lib.Box.open().a();",
    ),
    "reflection": (
        """class A { /*maybe*/A() {} public void /*maybe*/named() {} public void /*no*/other() {} }
        class Compared { /*no*/Compared() {} }""",
        """Object a = A.class.getConstructor().newInstance();
            a.getClass().getMethod("named").invoke(a);
        boolean same = a.getClass() == Compared.class;""",
    ),
    "a test that calls every method": (
        "class A { public void /*maybe*/a() {} }",
        "for (var each : A.class.getMethods()) each.invoke(new A());",
    ),
    "a product that lists methods": (
        "class A { void /*maybe*/setA(int a) {} void /*no*/work() {} }"
        "class Filler { static void fill(Class<?> type) { type.getMethods(); } }",
        "Filler.fill(A.class);",
    ),
    "data binding": (
        "class A { B b; int /*maybe*/getX() { return 1; } void /*no*/work() {} }"
        "class B { void /*maybe*/setY(int y) {} }",
        'new com.fasterxml.jackson.databind.ObjectMapper().readValue("", A.class);',
    ),
    "serialisation": (
        "class A { private Object /*maybe*/readResolve() { return this; } }",
        "new java.io.ObjectOutputStream(null).writeObject(new A());",
    ),
    "Lombok's members": (
        "@lombok.Getter @lombok.AllArgsConstructor class A { B part; } class B { "
        "void /*yes*/b() {} }",
        "new A(new B()).getPart().b();",
    ),
    "a class that a processor writes": (
        "abstract class V { static V /*yes*/of() { return new AutoValue_V(); } "
        "void /*yes*/a() {} }",
        "V.of().a();",
    ),
    "a call that does not compile": (
        "class A { void /*maybe*/a(int x) {} void /*no*/b() {} }",
        "new A().a();",
    ),
    "a cycle of types": (
        "class A extends B { void /*yes*/a() { b(); } } class B extends A { void /*yes*/b() {} }",
        "new A().a();",
    ),
    "Java that the grammar needs rewritten": (
        """class B { /*yes*/B(String s) {} /*no*/B(int i) {} /*no*/B() {} }
        class A extends B {
            A() { int before = 1; super("x"); } void n(String @Nullable ... all) {}
            void /*yes*/a(char c) {} void /*no*/a(int i) {} void b() { a('c'); }
        }""",
        "new A().b();",
    ),
    "a supertype far up in the JDK": (
        "class L extends java.net.URLClassLoader {"
        " public Class<?> /*maybe*/loadClass(String name) { return null; } }",
        "new L();",
    ),
    "a member of a generic class": (
        "class O<K> { class B<E> { void /*yes*/b() {} } class D extends O<List<K>>.B<K> {} }",
        "new O<String>().new D().b();",
    ),
    "an override that is not marked, once an inherited method is called": (
        """class A extends org.lib.Collector { @Override public void describe() {}
            public void /*likely*/collect() {} void /*no*/idle() {} }""",
        "new A().register();",
    ),
    "a callback that a class inherits": (
        """abstract class Job extends javax.swing.SwingWorker<Void, Void> {
            @Override protected void /*maybe*/done() {} }
        class Load extends Job { protected Void /*maybe*/doInBackground() { return null; } }""",
        "new Load().execute();",
    ),
    "an anonymous class is like a lambda": (
        "class A { void a() { new Thread(new Runnable() { public void /*yes*/run() {} }); } }",
        "new A().a();",
    ),
    "a record's pattern calls its accessors": (
        "record P(int x) { public int /*yes*/x() { return 1; } int /*no*/y() { return 2; } }",
        "Object o = new P(1); if (o instanceof P(int n)) {}",
    ),
    "a call through a library's interface": (
        "class A implements org.lib.Hook { @Override public void /*yes*/on() {} }",
        "org.lib.Hook hook = new A(); hook.on();",
    ),
    "the overload that takes the very type of a library": (
        "class A { static void /*yes*/a(org.lib.X x) {} static void /*no*/a(org.lib.Y y) {} }",
        "A.a(new org.lib.X());",
    ),
    "names in other scripts": ("class Größe { void /*yes*/měř() {} }", "new Größe().měř();"),
}

SAMPLE = "".join(
    f"{source} class T{place} {{ void t() {{ {test} }} }}\n"
    for place, (source, test) in enumerate(CASES.values())
)


@pytest.mark.parametrize("name", CASES)
def test_a_call(tmp_path, name):
    check(tmp_path, *CASES[name])


def test_imports_and_inherited_member_classes(tmp_path):
    more = """
        --- src/main/java/lib/Base.java
        package lib; public class Base { public static class Part { public void /*yes*/a() {} } }
        --- src/main/java/lib/Tools.java
        package lib; public class Tools { public static void /*yes*/help() {} }
        --- src/main/java/other/Tools.java
        package other; public class Tools { public static void /*no*/help() {} }
    """
    source = "class A extends Base { void a() { new Part().a(); help(); } }"
    check(
        tmp_path,
        source,
        "new A().a();",
        more=more,
        imports="import lib.*; import static lib.Tools.*;",
    )


def test_a_missing_import_makes_no_claim(tmp_path):
    more = "--- src/main/java/lib/B.java\npackage lib; public class B { void /*maybe*/b() {} }"
    check(tmp_path, "", "B made = new B(); made.b();", more=more)


@given(st.integers(0, len(SAMPLE)), st.integers(0, 30), st.text("{}();.<>@:,[]-=? new", max_size=5))
def test_any_damage_gives_an_answer(start, length, typed):
    text = f"{SAMPLE[:start]}{typed}{SAMPLE[start + length :]}"
    shape = read_shapes(text.encode())
    world = World({"A": [each.name for each in shape.classes]}, lambda _: shape, jdk_table())
    linked = Linker(world, {}, {}).link("A", {})
    assert len(decode_methods(linked.methods)) == sum(
        bool(method.span) for each in shape.classes for method in each.methods
    )


def test_long_chains(tmp_path):
    count = 10_000
    methods = "".join(f"void m{each}() {{ m{each + 1}(); }}\n" for each in range(count))
    source = f"""class A {{ {methods} void /*yes*/m{count}() {{}}
        A self() {{ return this; }} int /*yes*/last() {{ return {"1 + " * count}1; }} }}"""
    reach = check(tmp_path, source, f"new A().m0(); new A(){'.self()' * count}.last();")
    end = next(each for each in reach.methods(reach.paths[0]) if each.name == f"m{count}")
    assert len(reach.chain(end)) == count + 2


def test_code_too_deep_to_walk_makes_no_claim(tmp_path):
    deep = f"{'f(' * 800}B.b(){')' * 800}"
    more = (
        "--- src/main/java/app/B.java\npackage app; class B { static int /*maybe*/b() { "
        "return 1; } }"
    )
    check(tmp_path, f"class A {{ int a() {{ return {deep}; }} }}", "new A().a();", more=more)


def test_half_typed_code_makes_no_claim(tmp_path):
    source = "class A { void /*maybe*/a() {} void /*no*/b() {} }"
    broken = "--- src/main/java/app/C.java\npackage app; class C { void /*maybe*/c() { if ( } }"
    check(tmp_path, source, "new A().a(", more=broken)
