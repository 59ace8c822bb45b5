"""Shares, Test next and the explanations."""

import pytest

from tests.program.reach.support import method_named, program, reach_of

SHOP = """
    class Shop {
        int sell(int n) {
            return new Tax().on(n);
        }
        int refund(int n) {
            if (n < 0) return 0;
            return check(n);
        }
        private int check(int n) { return n > 1 && n < 9 ? 1 : 0; }
        int again(int n) { return check(n); }
        @Deprecated int old(int n) { return n > 1 || n < 0 || n == 5 || n == 7 || n == 8 ? 1 : 0; }
        public String toString() { return "shop"; }
    }
    class Tax { int on(int n) { return n * 2; } }
    class Idle { int work(int n) { return n > 0 ? 1 : 0; } }
    class Holder { private static class Part { int x(int n) { return n > 0 ? 1 : 0; } } }
    class Bean { int x; int getX() { return x; } }
    interface Rules { default List<Rule> all() { return List.of(); } }
"""
PATH = "src/main/java/app/App.java"


def test_shares_and_classes(tmp_path):
    reach = reach_of(tmp_path, program(SHOP, "new Shop().sell(1);"))
    shares = reach.shares()
    assert (shares.reached_lines, shares.unreached_lines, shares.unknown_lines) == (4, 11, 1)
    assert 0 < shares.coverage_estimate < 5 / 16
    classes = reach.classes(PATH)
    assert {name for name, each in classes.items() if each.shares.is_bare} == {
        "Shop",
        "Idle",
        "Holder",
    }
    assert not classes["Bean"].shares.has_logic
    assert not classes["Rules"].shares.has_logic
    assert (classes["Shop"].is_direct, classes["Tax"].is_direct) == (True, False)
    assert reach.through(PATH, "Tax") == ["app.Shop"]


def test_what_one_test_would_reach_does_not_count_for_the_next(tmp_path):
    reach = reach_of(tmp_path, program(SHOP, "new Shop().sell(1);"))
    found = [(each.method.name, each.branches, each.methods) for each in reach.test_next()]
    assert found == [("refund", 3, 2), ("work", 1, 1), ("again", 0, 1)]


APPLICATION = """
    %s class Main {}
    @Service class Prices {
        public int rate(int n) { return n > 1 ? 2 : 1; }
        public int old(int n) { return n > 1 && n < 9 ? older(n) : 0; }
        public int older(int n) { return n > 2 ? 1 : 0; }
        @Scheduled public void refresh() { rate(1); }
    }
    class View { public String getTitle() { return "a".trim(); } }
"""


def test_what_nothing_in_an_application_uses_is_listed_apart(tmp_path):
    reach = reach_of(tmp_path, program(APPLICATION % "@SpringBootApplication", "int any;"))
    assert [each.name for each in reach.unused()] == ["old", "older"]
    assert {each.method.name for each in reach.test_next()} == {"refresh", "rate"}
    title = method_named(reach, "getTitle")  # A template may read it.
    assert (title.untested, title.is_unused) == (True, False)


@pytest.mark.parametrize("main", ["", "class Demo { public static void main(String[] a) {} }"])
def test_a_librarys_public_methods_are_in_use(tmp_path, main):
    reach = reach_of(tmp_path, program(APPLICATION % "" + main, "int any;"))
    assert reach.unused() == []
    assert reach.test_next()[0].method.name == "old"


def test_what_may_implement_a_librarys_interface_is_never_called_unused(tmp_path):
    source = """@SpringBootApplication class Main {}
        @Component class Logins implements org.lib.UserMapper {
            public void read() { System.gc(); } public void write() { System.gc(); } }
        @Component class Marked implements org.lib.UserMapper {
            @Override public void read() { System.gc(); } public void old() { System.gc(); } }"""
    assert [each.name for each in reach_of(tmp_path, program(source, "int a;")).unused()] == ["old"]


def test_a_program_that_main_runs_is_an_application(tmp_path):
    source = """class Tool { public static void main(String[] a) { if (a.length > 0) work(); }
        static void work() { System.gc(); } public static void old() { System.gc(); } }"""
    reach = reach_of(tmp_path, program(source, "int any;"))
    assert [each.name for each in reach.unused()] == ["old"]


def test_logic_is_weighed_by_the_chance_that_it_has_not_run(tmp_path):
    body = "(int n) { return n > 0 ? 1 : 0; } }"
    source = f"""class A {{ B b; void a() {{ b.guessed(1); }} }}
        class B {{ int guessed{body} class C {{ int surely{body}"""
    reach = reach_of(tmp_path, program(source, "new A().a();"))
    surely, guessed = (each.method for each in reach.test_next())
    assert (surely.name, guessed.name, guessed.status) == ("surely", "guessed", "unknown")
    assert surely.run_chance < guessed.run_chance < method_named(reach, "a").run_chance


def test_tests_chains_and_reasons(tmp_path):
    tests = """
        abstract class Base { @Test void direct() { new Tax().on(1); } }
        class TaxTest extends Base {}
        class ShopTest { @BeforeEach void up() { new Shop().sell(1); } @Test void empty() {} }"""
    reach = reach_of(tmp_path, program(SHOP, tests=tests))
    on, sell = method_named(reach, "on"), method_named(reach, "sell")
    assert [each.name for each in reach.tests_of(on)] == [
        "app.TaxTest.direct",
        "app.ShopTest.empty",
    ]
    chain = [each.name for each in reach.chain(sell)]
    assert chain == ["app.ShopTest.empty", "app.ShopTest.up", "app.Shop.sell"]
    assert "toString" in reach.reason(method_named(reach, "toString"))
    unreached = method_named(reach, "work")
    assert (reach.tests_of(unreached), reach.chain(unreached), reach.reason(unreached)) == (
        [],
        [],
        "",
    )


def test_an_inner_class_keeps_its_own_lines(tmp_path):
    source = """class A {
        @Deprecated
        Runnable make() {
            return new Runnable() {
                // A comment is no code.
                public void run() {
                }
            };
        }
    }"""
    make, run = reach_of(tmp_path, program(source)).methods(PATH)
    assert (make.line, make.name_line, make.end_line, make.code_lines) == (1 + 1, 3, 9, 5)
    assert (run.class_name, run.code_lines) == ("app.A.1", 2)


def test_a_class_that_modules_repeat_is_unknown_in_each_that_may_be_used(tmp_path):
    view = "package app; public class View { public void show() { draw(); } void draw() {} "
    view += "public void hide() {} }"
    user = "package app; class ATest { @Test void a() { new View().show(); } }"
    copies = "".join(f"--- {each}/src/main/java/app/View.java\n{view}\n" for each in ("v6", "v7"))

    def statuses(module):
        files = f"{copies}--- {module}/src/test/java/app/ATest.java\n{user}\n"
        reach = reach_of(tmp_path / module, files)
        return [[each.status for each in reach.methods(path)] for path in reach.paths]

    used, unused = ["reached", "reached", "unreached"], ["unreached"] * 3
    assert statuses("starter") == [used, ["unknown", "unknown", "unreached"]]
    assert statuses("v7") == [unused, used]


@pytest.mark.parametrize(
    ("first", "second", "use"),
    [
        ("class T { void go(int n) {} }", "class T extends B {} class B { GO }", "new T().go(1);"),
        ("class T { static void go(int... n) {} }", "class T { static GO }", "T.go(1);"),
        (
            "class T { A r() { return new A(); } } class A { void go(int n) {} }",
            "class T { B r() { return new B(); } } class B { GO }",
            "new T().r().go(1);",
        ),
    ],
)
def test_copies_of_a_class_may_differ(tmp_path, first, second, use):
    files = {
        "a/src/main/java/T.java": first,
        "b/src/main/java/T.java": second.replace("GO", "void go(int n) {}"),
        "c/src/test/java/ATest.java": f"class ATest {{ @Test void a() {{ {use} }} }}",
    }
    reach = reach_of(tmp_path, "".join(f"--- {path}\n{text}\n" for path, text in files.items()))
    assert {each.status for each in reach.methods("b/src/main/java/T.java")} == {"unknown"}
