import com.google.gson.*;
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.*;
import org.eclipse.lsp4j.*;
import org.eclipse.lsp4j.launch.LSPLauncher;
import org.eclipse.lsp4j.services.*;

/**
 * Uses strew as IntelliJ's or Eclipse's plug-in would, and prints all that a user would see.
 *
 * <p>Arguments: intellij or eclipse, the initialization options, the project, the server's command.
 */
public class Lsp4jClient implements LanguageClient {
  private final boolean isEclipse;
  private final BlockingQueue<PublishDiagnosticsParams> published = new LinkedBlockingQueue<>();
  private volatile boolean dismisses;
  private LanguageServer server;

  Lsp4jClient(boolean isEclipse) {
    this.isEclipse = isEclipse;
  }

  public static void main(String[] arguments) throws Exception {
    var client = new Lsp4jClient(arguments[0].equals("eclipse"));
    var command = List.of(arguments).subList(3, arguments.length);
    var process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    var launcher =
        LSPLauncher.createClientLauncher(client, process.getInputStream(), process.getOutputStream());
    launcher.startListening();
    client.server = launcher.getRemoteProxy();
    try {
      client.start(Path.of(arguments[2]), JsonParser.parseString(arguments[1]));
      client.use(Path.of(arguments[2]));
    } catch (Exception failure) {
      failure.printStackTrace();
      System.exit(9);
    }
    await(client.server.shutdown());
    client.server.exit();
    System.exit(process.waitFor());
  }

  private void start(Path project, JsonElement options) throws Exception {
    var documents = new TextDocumentClientCapabilities();
    documents.setHover(new HoverCapabilities(List.of(MarkupKind.MARKDOWN, MarkupKind.PLAINTEXT), true));
    var kinds = new CodeActionKindCapabilities(List.of(CodeActionKind.QuickFix, CodeActionKind.Source));
    documents.setCodeAction(new CodeActionCapabilities(new CodeActionLiteralSupportCapabilities(kinds), true));
    var edits = new WorkspaceEditCapabilities();
    edits.setDocumentChanges(true);
    edits.setResourceOperations(List.of(ResourceOperationKind.Create));
    var workspace = new WorkspaceClientCapabilities();
    workspace.setApplyEdit(true);
    workspace.setWorkspaceEdit(edits);
    workspace.setCodeLens(new CodeLensWorkspaceCapabilities(true));
    workspace.setDidChangeWatchedFiles(new DidChangeWatchedFilesCapabilities(true));
    var window = new WindowClientCapabilities();
    window.setShowDocument(new ShowDocumentCapabilities(true));
    window.setWorkDoneProgress(true);
    var params = new InitializeParams();
    params.setProcessId((int) ProcessHandle.current().pid());
    params.setCapabilities(new ClientCapabilities(workspace, documents, window, null));
    params.setWorkspaceFolders(List.of(new WorkspaceFolder(project.toUri().toString(), "project")));
    params.setInitializationOptions(options);
    await(server.initialize(params));
    server.initialized(new InitializedParams());
  }

  private void use(Path project) throws Exception {
    var documents = server.getTextDocumentService();
    var file = project.resolve("src/main/java/example/library/Fines.java");
    var fines = new TextDocumentIdentifier(file.toUri().toString());
    documents.didOpen(opening(fines.getUri(), Files.readString(file)));
    var marks = marksOf(fines);
    marks.forEach(each -> say("diagnostic", each.getCode().get() + " " + each.getSeverity()));

    var lenses = await(documents.codeLens(new CodeLensParams(fines)));
    lenses.forEach(each -> say("lens", each.getCommand().getTitle()));
    for (var lens : lenses) {
      if (lens.getRange().getStart().getLine() == 0) run(lens.getCommand());
    }
    dismisses = true;
    run(new Command("", "strew.testNext"));
    say("dismissed", "and answered");
    dismisses = false;

    var mark = marks.stream().filter(each -> each.getSeverity() == DiagnosticSeverity.Hint).findFirst().get();
    var context = new CodeActionContext(List.of(mark));
    var action = await(documents.codeAction(new CodeActionParams(fines, mark.getRange(), context))).get(0).getRight();
    say("action", action.getTitle());
    var changes = action.getEdit().getDocumentChanges();
    var test = ((CreateFile) changes.get(0).getRight()).getUri();
    var stub = changes.get(1).getLeft().getEdits().get(0).getNewText();
    var typed = stub.replaceFirst("fail\\(\".*;", "assertEquals(0, new Fines().cents(0, 30));");
    documents.didOpen(opening(test, typed));
    while (marksOf(fines).stream().anyMatch(each -> each.getSeverity() == DiagnosticSeverity.Hint)) {}
    var hover = await(documents.hover(new HoverParams(fines, mark.getRange().getStart())));
    say("hover", hover.getContents().getRight().getValue().replace('\n', ' '));
  }

  private void run(Command command) throws Exception {
    var arguments = command.getArguments() == null ? List.of() : command.getArguments();
    await(server.getWorkspaceService().executeCommand(new ExecuteCommandParams(command.getCommand(), arguments)));
  }

  private List<Diagnostic> marksOf(TextDocumentIdentifier document) throws Exception {
    while (true) {
      var next = Objects.requireNonNull(published.poll(60, TimeUnit.SECONDS), "no diagnostics came");
      if (next.getUri().equals(document.getUri())) return next.getDiagnostics();
    }
  }

  private static DidOpenTextDocumentParams opening(String uri, String text) {
    return new DidOpenTextDocumentParams(new TextDocumentItem(uri, "java", 1, text));
  }

  private static <T> T await(CompletableFuture<T> answer) throws Exception {
    return answer.get(120, TimeUnit.SECONDS);
  }

  private static void say(String kind, String text) {
    System.out.println(kind + ": " + text);
  }

  @Override
  public CompletableFuture<MessageActionItem> showMessageRequest(ShowMessageRequestParams question) {
    var answer = new CompletableFuture<MessageActionItem>();
    if (!dismisses) {
      say("question", question.getMessage() + " " + question.getActions().get(0).getTitle());
      answer.complete(question.getActions().get(0));
    } else if (isEclipse) {
      answer.complete(new MessageActionItem());
    } else {
      answer.cancel(true);
    }
    return answer;
  }

  @Override
  public CompletableFuture<ShowDocumentResult> showDocument(ShowDocumentParams params) {
    // Both plug-ins read the selection without a check.
    say("shown", params.getUri() + " " + params.getSelection().getStart().getLine());
    return CompletableFuture.completedFuture(new ShowDocumentResult(true));
  }

  @Override public void showMessage(MessageParams message) { say("message", message.getMessage()); }
  @Override public void publishDiagnostics(PublishDiagnosticsParams params) { published.add(params); }
  @Override public void logMessage(MessageParams message) {}
  @Override public void telemetryEvent(Object event) {}
  @Override public void notifyProgress(ProgressParams progress) {}
  @Override public CompletableFuture<Void> createProgress(WorkDoneProgressCreateParams params) { return done(); }
  @Override public CompletableFuture<Void> registerCapability(RegistrationParams params) { return done(); }
  @Override public CompletableFuture<Void> refreshCodeLenses() { return done(); }

  private static CompletableFuture<Void> done() {
    return CompletableFuture.completedFuture(null);
  }
}
