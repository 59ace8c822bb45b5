from tests.program.reach.cases.forms import Case, inert, plain, resource, started, typed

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
    "Class path scanners": [
        Case(
            """interface Step { int run(); }
            class Add implements Step { public int /*likely*/run() { return 1; } }
            class Steps { static int all(ClassPath path) {
                Step step = make(path.getTopLevelClasses("app")); return step.run(); } }""",
            "Steps.all(null);",
            imports="import com.google.common.reflect.ClassPath;",
        ),
    ],
    "WebSocket": [
        Case(
            '@ServerEndpoint("/chat") class Chat { @OnMessage void /*likely*/hear(String s) {} }',
            tests=started("@QuarkusTest", "WebSocketContainer web;", "web.connectToServer(null);"),
        ),
    ],
    "EventBus": [
        Case(
            "class Note {} class Ear { @Subscribe void /*likely*/hear(Note note) {} }",
            "EventBus bus = new EventBus(); bus.register(new Ear()); bus.post(new Note());",
        ),
    ],
    "Utilities": [plain("com.google.common.base")],
    "Reactive streams": [
        plain("reactor.test"),
        typed(f"{MONO}.filter(null).block()"),
        typed(f"{MONO}.flatMap(each -> each).block()"),
    ],
}
