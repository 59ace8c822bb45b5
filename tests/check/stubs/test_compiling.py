"""Stubs for awkward code, under the real javac and JUnit."""

import re
import subprocess

import pytest

from tests.check.stubs import shop
from tests.check.stubs.shop import MAIN, SHOP, TEST, neighbour

pytestmark = pytest.mark.external

JARS = """junit4 junit-jupiter-api junit-jupiter-engine junit-vintage-engine junit-platform-commons
    junit-platform-console junit-platform-engine junit-platform-launcher junit-platform-reporting
    opentest4j opentest4j-reporting-events opentest4j-reporting-schema apiguardian-api picocli
    hamcrest testng assertj-core mockito-core byte-buddy byte-buddy-agent byte-buddy-dep asm-all
    objenesis lombok servlet-api commons-logging spring3-core spring3-beans spring3-context
    spring3-aop spring3-expression spring3-web spring3-web.servlet spring3-test"""
CLASS_PATH = ":".join(f"/usr/share/java/{name}.jar" for name in JARS.split())

AWKWARD = f"""
--- {MAIN}/Test.java
package shop;
public class Test {{ static Test of(Test other) {{ return other; }} }}
--- {MAIN}/other/List.java
package shop.other;
public class List extends Hidden {{ public List(Hidden hidden) throws Exception {{}} }}
class Hidden {{}}
--- {MAIN}/Box.java
package shop;
import java.util.*;
import java.util.function.Function;
public class Box<T extends Number, U> {{
    private record Secret(int a) {{ int twice() {{ return a * 2; }} }}
    public record Size(int width, String... tags) {{
        public Size {{ Objects.requireNonNull(tags); }}
        double half() {{ return width / 2.0; }}
    }}
    enum Kind {{ A {{ int n() {{ return 2; }} }}, B; int n() {{ return 1; }} }}
    class Lid {{ Lid(int size) {{}} float[] angles(byte b, Short s, char c) {{ return null; }} }}
    interface Sized {{ default long size(Kind kind) {{ return 0; }} static void no() {{}} }}
    abstract static class Base {{ Base(int a) {{}} protected Integer next() {{ return 1; }} }}
    Box(T first, U second, Stock stock) {{}}
    T first(List<? extends T> all, Map<String, U[]> more) {{ return null; }}
    <V extends Comparable<V>> V most(Collection<V> all, V floor) {{ return floor; }}
    <E extends Enum<E> & Runnable> void run(Class<E> type, E one) throws Throwable {{}}
    <R> R map(Function<? super T, ? extends R> how, Class<R> type, Class<?> any) {{ return null; }}
    Secret secret(Secret old) {{ return new Secret(old.twice()); }}
    int[][] grid(int rows[], List<String>[] cells, long... more) {{ return null; }}
    void add(String text) {{}}
    void add(Object expected) {{}}
    void add(shop.other.List actual, List<Size> fail, Size size) {{}}
    Date day(java.sql.Date date, Optional<Test> test, java.nio.file.Path path) {{ return null; }}
    Runnable later() {{ return new Runnable() {{ public void run() {{ secret(null); }} }}; }}
    private void unused() {{}}
}}
--- {MAIN}/Single.java
package shop;
public final class Single {{
    public static final Single ONE = new Single();
    private Single() {{}}
    java.time.LocalDate día(java.math.BigDecimal ñ) {{ return null; }}
}}
--- {MAIN}/Service.java
package shop;
import lombok.*;
@RequiredArgsConstructor
public class Service {{
    private static final int MOST = 1;
    private final Stock stock;
    private final String name = "";
    @NonNull private Long id;
    private int calls;
    boolean sell(Price price, Order order, Code code) {{ return true; }}
    @Value static class Price {{ int cents; String unit; int euros() {{ return 0; }} }}
    @Data @Builder static class Order {{ int id; final String by; void send() {{}} }}
    @AllArgsConstructor(staticName = "of") static class Code {{ int id; void check() {{}} }}
    @lombok.experimental.UtilityClass static class Tools {{ int one() {{ return 1; }} }}
}}
"""
CLASHING = """import static java.util.Objects.*;
import static org.junit.Assert.*;
import static org.junit.jupiter.api.Assertions.*;

import java.awt.List;
import java.sql.*;
import org.junit.jupiter.api.Test;

class NAME { Date day; List list; void mock() {} @Test void adds() {} }
"""


def compiled(bench):
    sources = [str(each) for each in bench.root.rglob("*.java")]
    command = [
        "javac",
        "-J-XX:TieredStopAtLevel=1",
        "-parameters",
        "-encoding",
        "utf8",
        "-cp",
        CLASS_PATH,
    ]
    run = subprocess.run([*command, "-d", bench.root / "out", *sources], capture_output=True)
    assert run.returncode == 0, run.stderr.decode()


def failures(bench):
    java = ["java", "-cp", f"{CLASS_PATH}:{bench.root / 'out'}"]
    launcher = ["org.junit.platform.console.ConsoleLauncher", "-c", "shop.OrderControllerTest"]
    run = subprocess.run([*java, *launcher], capture_output=True, text=True)
    assert "2 tests found" in run.stdout, run
    return sorted(re.findall(r"=> \S+ (.*)", run.stdout))


@pytest.mark.parametrize("manner", ["JUPITER", "ASSERTJ", "JUNIT4", "JUNIT3", "TESTNG"])
def test_a_stub_of_every_method_compiles(bench, manner):
    # Debian's Mockito has no extension for JUnit 5.
    assertj = re.sub(r".*MockitoExtension.*\n", "", shop.MOCK_FIELDS)
    bench.write(SHOP + AWKWARD + neighbour(getattr(shop, manner, assertj)))
    if manner == "ASSERTJ":
        bench.write(neighbour(CLASHING, "BoxTest"))
    methods = bench.methods()
    for each in methods:
        bench.stub(each)
    assert bench.open().index.counts.placeholder_tests == len(methods) > 30
    text = "".join(each.read_text() for each in (bench.root / TEST).rglob("*.java"))
    for call in ("box.new Lid(", "Service.Code.of(id)", "new Service(stock, id)", "Single.ONE"):
        assert call in text
    compiled(bench)


def test_a_request_fails_at_first_and_then_finds_its_handler(bench):
    bench.write(SHOP + neighbour(shop.STANDALONE))
    bench.stub("show")
    text = bench.stub("place")
    compiled(bench)
    assert failures(bench) == [
        f"Write a test of {name}, then delete this line" for name in ("place", "show")
    ]
    bench.path.write_text(re.sub(r".*fail\(.*\n", "", text))
    compiled(bench)
    assert failures(bench) == []
