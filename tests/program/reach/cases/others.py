from tests.program.reach.cases.forms import Case, inert, plain, resource, typed

MONO = "Mono<A> mono = null; mono"

CASES = {
    "The JDK": [
        inert("@Deprecated"),
        Case(
            "class Db { /*maybe*/Db() {} }",
            "int any;",
            more=resource("META-INF/services/java.sql.Driver", "app.Db"),
        ),
    ],
    "Static analysers": [inert("@Nullable")],
    "Swagger": [
        inert("@Operation"),
        Case("@Schema(oneOf = B.class) class A {} class B { /*no*/B() {} }", "new A();"),
    ],
    "AspectJ": [Case("class Log { @Around void /*no*/log() {} }", "new Log();")],
    "JavaFX": [
        Case(
            f"class View {{ /*{status}*/View() {{}} }}",
            code,
            more=resource("view.fxml", '<Pane fx:controller="app.View"/>'),
        )
        for status, code in (("no", "new org.lib.Any();"), ("maybe", 'load("/view.fxml");'))
    ],
    "Swing": [
        Case(
            """class Form { Object ok = new ActionListener() {
                @Override public void /*unlikely*/actionPerformed(ActionEvent event) {} }; }""",
            "new Form();",
        )
    ],
    "Micrometer": [inert("@Timed")],
    "Resilience": [inert("@CircuitBreaker")],
    "Logging": [
        plain("org.slf4j"),
        Case(
            """@Plugin(name = "Tally") class Counter extends AbstractAppender {
                @PluginFactory static void /*likely*/make() {}
                @Override public void /*likely*/append() {} }
            class Logged { /*no*/Logged() {} }""",
            "int any;",
            more=resource(
                "log4j2.xml", '<Appenders><Tally/><Logger name="app.Logged"/></Appenders>'
            ),
        ),
    ],
    "Utilities": [plain("com.google.common.base")],
    "Reactive streams": [
        plain("reactor.test"),
        typed(f"{MONO}.filter(null).block()"),
        typed(f"{MONO}.flatMap(each -> each).block()"),
    ],
}
