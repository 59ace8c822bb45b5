"""Every view acts on the verdict `untested`, and says no more than is known."""

import csv
import io

import pytest
from lsprotocol import types

from tests.lsp.editor import start_editor
from tests.support import write_files

MAILER = "src/main/java/app/Mailer.java"
LOGIC = "if (n > 9) return 9;\n if (n < 0) return 0;\n return n;"
# No test creates a Mailer, so only a guess leads to `send`. Nothing leads to `Legacy`.
APP = f"""
--- src/main/java/app/App.java
package app;
@org.springframework.boot.autoconfigure.SpringBootApplication
public class App {{
    public static void main(String[] arguments) {{ new Orders().place(new Mailer(), 1); }}
}}
--- src/main/java/app/Orders.java
package app;
public class Orders {{
    public int place(Mailer mailer, int n) {{ return n > 0 ? mailer.send(n) : 0; }}
}}
--- {MAILER}
package app;
public class Mailer {{
    public int send(int n) {{ {LOGIC} }}
}}
--- src/main/java/app/Legacy.java
package app;
public class Legacy {{
    public int convert(int n) {{ if (n == 5) return 1;\n {LOGIC} }}
}}
--- src/test/java/app/OrdersTest.java
package app;
import org.junit.jupiter.api.Test;
class OrdersTest {{
    @Test void none() {{ assertEquals(0, new Orders().place(null, 0)); }}
}}
"""
WARN = '--- strew.toml\n[findings]\nuntested_method = "warning"\n'


@pytest.fixture
def app(tmp_path):
    return write_files(tmp_path / "app", APP)


def test_json_and_csv_have_the_verdict(strew, app, validate):
    report = strew("check", app, "--by=method", "--format=json").json
    validate(report, "check")
    methods = {each["name"]: each for each in report["methods"]}
    send, place = methods["send"], methods["place"]
    assert (send["reach"], send["untested"], place["untested"]) == ("unknown", True, False)
    assert send["guessed_from"] == "app.OrdersTest"
    assert methods["convert"]["run_chance"] < send["run_chance"] < place["run_chance"]
    assert report["unused"] == [methods["convert"]]
    assert send in report["test_next"]
    assert methods["convert"] not in report["test_next"]
    assert report["reach"]["untested_lines"] == report["reach"]["unreached_lines"] + 3
    rows = csv.DictReader(io.StringIO(strew("check", app, "--by=method", "--format=csv").out))
    verdicts = {each["name"]: (each["untested"], each["unused"]) for each in rows}
    assert (verdicts["send"], verdicts["convert"]) == (("True", "False"), ("True", "True"))


def test_a_guess_is_never_worded_as_a_proof(strew, app):
    findings = strew("check", app, "--findings", "--format=json").json["findings"]
    of_class, of_method = (each["message"] for each in findings if each["path"] == MAILER)
    assert of_class == "Mailer, which has 2 branches, is probably untested. Add a test class."
    assert of_method.startswith("Mailer.send(int) is probably untested.")
    assert "from OrdersTest, it needs an object" in of_method


def test_unused_code_gets_advice_that_fits(strew, app):
    findings = strew("check", app, "--findings", "--format=json").json["findings"]
    messages = [each["message"] for each in findings if "Legacy" in each["path"]]
    assert ["Remove" in each and "Add a test" not in each for each in messages] == [True, True]
    assert "app.Legacy" not in strew("check", app, "--details").out.partition("most need tests")[2]
    risk = strew("risk", app, "--format=json").json
    assert [each["path"] for each in risk["test_next"]] == [MAILER]
    assert "probably untested" in next(e for e in risk["files"] if e["path"] == MAILER)["reasons"]


@pytest.mark.parametrize("form", ["text", "markdown", "html"])
def test_each_format_names_the_guess_and_lists_the_unused_apart(strew, app, form):
    said = " ".join(strew("check", app, "--format", form, "--no-trend", "--details").out.split())
    first, _, unused = said.partition("Legacy.convert(int)")
    assert unused
    assert "probably untested" in first
    assert "from OrdersTest, it needs an object" in first


def test_the_settings_make_a_mark_a_warning(strew, app):
    def level():
        findings = strew("check", app, "--findings", "--format=json").json["findings"]
        return next(each["level"] for each in findings if "Legacy.convert" in each["message"])

    assert level() == "note"
    write_files(app, WARN)
    assert level() == "warning"


@pytest.mark.parametrize(
    ("settings", "chosen", "severity"),
    [("", "hint", "Hint"), (WARN, "hint", "Warning"), ("", "warning", "Warning")],
)
async def test_the_editor(app, settings, chosen, severity):
    write_files(app, settings)
    async with start_editor(app, diagnostics={"methodSeverity": chosen}) as editor:
        editor.open(MAILER)
        marks = {each.code: each.severity.name for each in await editor.diagnostics(MAILER)}
        assert marks == {"untested-class": "Information", "unreached-method": severity}
        assert "probably untested · write a test" in await editor.titles(MAILER)
        hover = await editor.hover(MAILER, types.Position(2, 16))
        assert (
            "probably untested. Only a guess leads there: from OrdersTest" in hover.contents.value
        )
        [details] = await editor.details()
        assert [each["label"] for each in details["unused"]] == ["Legacy.convert(int)"]
