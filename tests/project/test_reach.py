"""Reach after any changes equals reach from nothing, however the work was split or cached."""

import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from strew_server.program.reach import answer, closure
from strew_server.project import reach_inputs
from strew_server.project.project import open_project
from strew_server.project.reach import ReachTracker, measure_reach
from strew_server.store.cache import Cache
from strew_server.store.trees import GitTree
from tests.support import EXAMPLE, commit, write_files

MAIN, TEST = "src/main/java/app/", "src/test/java/app/"
# Each file's versions differ in something that another file's calls resolve through.
VERSIONS = {
    f"{MAIN}Base.java": [
        "class Base { Part part() { return new Part(); } void use(Object o) {} }",
        "class Base { Other part() { return new Other(); } void use(Object o) {} }",
        "class Base { Part part() { return new Part(); } void use(Object o) {} "
        "void use(Part p) {} }",
        "import lib.Part; class Base { Part part() { return new Part(); } void use(Object o) {} }",
        "class Base { static class Part { void run() {} } Part part() { return new Part(); } }",
        "class Base { void broken( }",
    ],
    f"{MAIN}Shop.java": [
        "class Shop extends Base { void sell() { use(part()); } }",
        "class Shop extends Base { void sell() {} void use(Object o) {} }",
        "class Shop { void sell() {} }",
        '@RestController class Shop extends Base { @GetMapping("/a") void sell() { '
        "part().run(); } }",
    ],
    f"{MAIN}Part.java": [
        "class Part { void run() {} }",
        "class Part extends Other {}",
        "class Part { void run() {} void idle() { new Other().run(); } }",
        "class Part { void run() { idle(); } void idle() { new Other().run(); } }",
        "class Part { void run() {} public String toString() { return null; } }",
        "class Part extends Other { void run() { if (true) new Shop().sell(); } }",
    ],
    f"{MAIN}Other.java": [
        "class Other { void run() {} }",
        "class Other extends Part { void x() {} }",
    ],
    "src/main/java/lib/Part.java": ["public class Part { public void run() {} }"],
    f"{TEST}Contract.java": [
        "abstract class Contract { @Test void t() { new Shop().part().run(); } }",
        "abstract class Contract { void t() { new Shop().part().run(); } }",
    ],
    f"{TEST}ShopTest.java": [
        "class ShopTest extends Contract {}",
        "class ShopTest { @Test void t() { new Shop().sell(); } }",
        "@WebMvcTest class ShopTest extends Contract { @Test void r() { "
        'mvc.perform(get("/a")); } }',
    ],
    f"{MAIN}Paths.java": [
        'class Paths { static final String A = "/a"; }',
        'class Paths { static final String A = Roots.B + "/a"; }',
    ],
    f"{MAIN}Roots.java": [
        'class Roots { static final String B = ""; }',
        'class Roots { static final String B = "/b"; }',
    ],
    f"{MAIN}Web.java": [
        "@RestController class Web { @GetMapping(Paths.A) void a() { new Part().run(); } }",
        '@RestController @Profile("x") class Web { @GetMapping("/a") void a() {} }',
        '@Component @ConditionalOnProperty("on") class Web { Web() { new Other().run(); } }',
    ],
    f"{TEST}Client.java": [
        '@SpringBootTest abstract class Client { void ask(String p) { mvc.perform(get("/a")); } }',
        "import org.springframework.test.web.servlet.MockMvc; @SpringBootTest "
        '@ActiveProfiles("x") abstract class Client { void ask(String p) { get(p); } }',
    ],
    f"{TEST}WebTest.java": ['class WebTest extends Client { @Test void t() { ask("/a"); } }'],
    "src/main/resources/application.properties": ["\non=true", "\non=false"],
    "src/test/kotlin/app/PartTest.kt": ["class PartTest { @Test fun t() { Part().run() } }"],
}
TYPING = {"elsewhere.txt": b""}
"""With any text open, a tracker builds on its own last answer, not on the cache's."""
EDITS = [(path, text) for path, texts in VERSIONS.items() for text in (*texts, None)]


def everything(reach):
    methods = [each for path in reach.paths for each in reach.methods(path)]
    told = [(each, reach.tests_of(each), reach.chain(each), reach.reason(each)) for each in methods]
    return told, reach.shares(), reach.test_next()


def apply(folder, path, text):
    if text is None:
        (folder / path).unlink(missing_ok=True)
    else:
        write_files(folder, f"--- {path}\npackage {path.split('/')[-2]}; {text}\n")


@pytest.fixture(params=["apart", "together"])
def _suites(request, monkeypatch):
    if request.param == "together":
        monkeypatch.setattr(closure, "_MOST_APART", 0)
        monkeypatch.setattr(closure, "_LEAST_APART", 0)


@pytest.mark.usefixtures("_suites")
@settings(max_examples=20)
@given(edits=st.lists(st.sampled_from(EDITS), min_size=2, max_size=6))
def test_any_changes(tmp_path_factory, edits):
    folder = tmp_path_factory.mktemp("project")
    cache, tracker = Cache(tmp_path_factory.mktemp("cache") / "cache.sqlite"), ReachTracker()
    for path, texts in VERSIONS.items():
        apply(folder, path, texts[0])
    tracker.update(open_project(folder, cache))
    for edit in edits:
        apply(folder, *edit)
        fresh = everything(measure_reach(open_project(folder, Cache())))
        for _ in ("as it is worked out", "as it is saved"):
            assert everything(measure_reach(open_project(folder, cache))) == fresh
        assert everything(tracker.update(open_project(folder, cache), TYPING)) == fresh


def test_an_edit_to_no_declaration_links_one_file(tmp_path, monkeypatch):
    folder = shutil.copytree(EXAMPLE, tmp_path / "library")
    cache = Cache(tmp_path / "cache.sqlite")
    path = measure_reach(open_project(folder, cache)).paths[0]
    (folder / path).write_text((folder / path).read_text() + "// edited")
    linked, link = [], reach_inputs.Inputs.link
    monkeypatch.setattr(reach_inputs.Inputs, "link", lambda s, p: linked.extend(p) or link(s, p))
    measure_reach(open_project(folder, cache))
    assert linked == [path]


def test_new_untested_code_needs_no_new_walk(tmp_path, monkeypatch):
    folder = shutil.copytree(EXAMPLE, tmp_path / "library")
    cache = Cache(tmp_path / "cache.sqlite")
    before = measure_reach(open_project(folder, cache)).shares()
    write_files(folder, f"--- {MAIN}Idle.java\npackage app; class Idle {{ void idle() {{}} }}")
    monkeypatch.delattr(answer, "judge")
    after = measure_reach(open_project(folder, cache)).shares()
    assert (after.reached_lines, after.unreached_lines) == (
        before.reached_lines,
        before.unreached_lines + 1,
    )


def test_a_folder_and_the_staged_files_share_their_links(tmp_path, monkeypatch):
    folder = shutil.copytree(EXAMPLE, tmp_path / "library")
    commit(folder, "--- src/main/resources/beans.xml\n<bean class='example.library.Book'/>")
    cache = Cache(tmp_path / "cache.sqlite")
    expected = measure_reach(open_project(folder, cache)).shares()
    monkeypatch.delattr(reach_inputs, "_link")
    staged = open_project(folder, cache, tree=GitTree.staged(folder))
    assert ReachTracker().update(staged).shares() == expected


def test_workers_change_nothing(monkeypatch):
    alone = everything(measure_reach(open_project(EXAMPLE, Cache())))
    monkeypatch.setattr(reach_inputs, "_LEAST_FILES_FOR_WORKERS", 1)
    assert everything(measure_reach(open_project(EXAMPLE, Cache()))) == alone


def test_suites_followed_together_reach_no_less(tmp_path, monkeypatch):
    write_files(
        tmp_path,
        f"""
        --- {MAIN}A.java
        interface I {{ void a(); }} class A implements I {{ public void a() {{}} void b() {{}} }}
        --- {TEST}ATest.java
        class ATest {{ @Test void t() {{ new A().b(); }} }}
        class BTest {{ @Test void t() {{ I i = () -> {{}}; i.a(); }} }}
        """,
    )

    def statuses():
        return [
            each.status
            for each in measure_reach(open_project(tmp_path, Cache())).methods(f"{MAIN}A.java")
        ]

    assert statuses() == ["unreached", "reached"]
    monkeypatch.setattr(closure, "_MOST_APART", 0)
    monkeypatch.setattr(closure, "_LEAST_APART", 0)
    assert statuses() == ["reached", "reached"]
