"""What counts as new logic, for both gates."""

import pytest

from strew_server.check.models.new_logic import merged_routines, new_logic
from strew_server.java.statements import read_routines

PRICE = """
    int price(int count) {
        int sum = 0;
        for (int i = 0; i < count; i++)
            sum += rate(i, "a long label");
        if (sum > 9) log(sum);
        return sum;
    }
"""
SPREAD_OUT = """
    @Deprecated
    final int price(
        final int count
    )
    {
        // The same, as another formatter likes it.
        int sum = 0;
        for (int i = 0;
             i < count;
             i++) {
            sum += rate(i, ("a long "
                + "label"));
        }
        if (sum > 9) {
            log(sum);
        }
        return sum;
    }
"""
TAX = "\n    int tax(int net) {\n        audit(net);\n        return net / 5;\n    }\n"
BEAN = """
    @Id
    private long id = 0L;
    static final Logger LOG = getLogger(
        "cart");
    enum Kind { A(1),
        B(2) }
    Cart(long id) {
        super(id);
        this.id = id;
    }
    long getId() {
        return this.id;
    }
    Cart withId(long id) {
        this.id = id;
        return this;
    }
    String getKind() {
        return "shopping " +
            "cart";
    }
    abstract void later();
"""
VALUE = "public boolean equals(Object o) {\n if (o == this) return true;\n return o.id == id;\n}\n"


def routines(files):
    return {
        name: read_routines(f"class {name} {{\n{text}\n}}\n".encode())
        for name, text in files.items()
    }


def growth(before, after):
    logic = new_logic(routines(before), routines(after))
    return {each.name: each.lines for each in logic.grown}, logic.net_lines


@pytest.mark.parametrize(
    ("after", "grown", "net"),
    [
        ({"Cart": PRICE + TAX}, {"tax": 4}, 4),
        ({"Cart": PRICE, "Tax": TAX}, {"tax": 4}, 6),
        ({"Cart": TAX}, {"tax": 4}, -3),
        ({"Cart": PRICE.replace("return", "a();\nb(1,\n2);\nreturn")}, {"price": 3}, 3),
        ({"Cart": PRICE.replace("sum > 9", "sum >= 10")}, {}, 0),
        ({"Cart": SPREAD_OUT}, {}, 0),
        ({"Cart": SPREAD_OUT.replace("i++", "++i")}, {}, 0),
        ({"Cart": SPREAD_OUT.replace("return", "round();\nreturn")}, {"price": 1}, 1),
        ({"Basket": SPREAD_OUT.replace("sum", "total").replace("price", "cost")}, {}, 0),
        ({"Cart": PRICE + BEAN}, {}, 0),
        ({"Cart": PRICE, "Bean": BEAN + VALUE}, {}, 0),
        ({"Cart": PRICE + "int limit() { return 9; }"}, {"limit": 1}, 1),
        ({"Cart": PRICE + VALUE}, {"equals": 4}, 4),
        ({"Cart": PRICE + "Runnable job = () -> {\n run();\n};"}, {"job": 3}, 3),
        ({"Cart": PRICE + "Job job = new Job() {\n void run() {\n go();\n }\n};"}, {"run": 3}, 3),
    ],
    ids=[
        "a new method",
        "a new class",
        "one method for another",
        "a longer method",
        "an edited line",
        "reformatted",
        "reformatted and reworded",
        "reformatted and longer",
        "renamed, moved and reformatted",
        "declarations beside logic",
        "a bean",
        "a constant answer",
        "equals beside logic",
        "a lambda in a field",
        "an anonymous class",
    ],
)
def test_growth(after, grown, net):
    assert growth({"Cart": PRICE}, after) == (grown, net)


@pytest.mark.parametrize(
    ("after", "edits"),
    [
        (PRICE + TAX, {"tax": (4, True)}),
        (PRICE.replace("sum > 9", "sum >= 10"), {"price": (1, False)}),
        (SPREAD_OUT.replace("@Deprecated", ""), {}),
        (SPREAD_OUT, {"price": (0, False)}),
        (PRICE.replace("sum", "total").replace("return", "f();\nreturn"), {"price": (1, False)}),
        (
            PRICE.replace("log(", "this.logs.add(").replace("rate(", "Rates.of("),
            {"price": (0, False)},
        ),
        (PRICE + "int getId() { return id; }", {"getId": (0, True)}),
    ],
    ids=["new", "rewritten", "reformatted", "annotated", "renamed", "qualified", "a getter"],
)
def test_edits(after, edits):
    logic = new_logic(routines({"Cart": PRICE}), routines({"Cart": after}))
    assert {each.name: (each.lines, each.is_new) for each in logic.edits} == edits


def test_an_extracted_method_adds_only_its_frame_and_its_call():
    steps = "".join(f"step({each});\n" for each in range(60))
    before = {"Job": f"void run() {{\n{steps}}}"}
    after = {"Job": "void run() {\nsteps();\n}\n" + f"void steps() {{\n{steps}}}"}
    assert growth(before, after) == ({"run": 1, "steps": 2}, 3)


def test_a_class_literal_may_be_wrapped():
    method = "void load() {{ read(Cart{}.class); }}"
    assert routines({"A": method.format("")})["A"][1].shape == (
        routines({"A": method.format("\n")})["A"][1].shape
    )


def test_a_copy_is_new():
    assert growth({"A": PRICE}, {"A": PRICE, "B": PRICE})[0] == {"price": 7}


def test_a_merge_adds_nothing_that_either_branch_had():
    def with_steps(*steps):
        return routines({"Cart": PRICE.replace("return", "\n".join([*steps, "return"]))})

    parents = {"Cart": merged_routines([with_steps("a();")["Cart"], with_steps("b();")["Cart"]])}
    assert new_logic(parents, with_steps("a();", "b();")).grown == ()
    assert new_logic(parents, with_steps("a();", "b();", "c();")).net_lines == 1


@pytest.mark.parametrize("text", [b"", b"\0\1\2" * 50, b"class A { void m( { if (", b"} ) ;" * 99])
def test_broken_text_is_no_crash(text):
    assert new_logic({}, {"A": read_routines(text)}).net_lines <= 1
