import * as vscode from "vscode";
import { LanguageClient, type Middleware, RevealOutputChannelOn, State as ClientState } from "vscode-languageclient/node";
import { findServer } from "./executable";
import { installServer } from "./install";
import { keepLineEnds, restoreLineEnds } from "./lineEnds";
import type { Model } from "./model";
import type { Place, State, Status, TestsToRun } from "./protocol";
import { messageOf, withoutLinks } from "./wording";

type Choice = Place & { label: string };

const MISSING = "The strew server is not installed. The extension can install its own copy, which needs Python 3.11.";

/** They go to the clipboard and never to a terminal, since strew runs nothing of a project. */
async function copyCommands(answer: unknown): Promise<void> {
  const commands = (answer as TestsToRun | null)?.commands ?? [];
  if (!commands.length) return;
  await vscode.env.clipboard.writeText(commands.join("\n"));
  vscode.window.setStatusBarMessage("strew: the command is on the clipboard", 10_000);
}

/** Starts, stops and talks to the language server. */
export class Server {
  private client?: LanguageClient;
  private lastRestart = Promise.resolve();
  private hasOfferedInstall = false;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly model: Model,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Overlapping restarts take turns. */
  restart(): Promise<void> {
    this.lastRestart = this.lastRestart.then(() => this.start()).catch((error) => this.fail(error));
    return this.lastRestart;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error) => this.log.warn(String(error)));
  }

  async install(): Promise<void> {
    const options = { location: vscode.ProgressLocation.Notification, title: "Installing the strew server" };
    try {
      await vscode.window.withProgress(options, () => installServer(this.context, this.log, () => this.stop()));
      await this.restart();
    } catch (error) {
      this.fail(error);
    }
  }

  async request<Result>(method: string, params: object): Promise<Result> {
    await this.lastRestart;
    if (!this.client) throw new Error(withoutLinks(this.model.obstacle?.long ?? ""));
    return this.client.sendRequest<Result>(method, params);
  }

  private async start(): Promise<void> {
    await this.stop();
    this.model.reset({ short: "starting", long: "The server is starting.", command: "strew.overview.focus" });
    const command = await findServer(this.context);
    if (!command) {
      this.model.reset({ short: "not installed", long: MISSING, command: "strew.install" });
      void this.offerInstall();
      return;
    }
    this.log.info(`Running ${command}`);
    const client = new LanguageClient(
      "strew",
      { command, args: ["serve"], options: { cwd: this.context.extensionPath } },
      {
        documentSelector: [{ scheme: "file", language: "java" }],
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: () => ({ strew: vscode.workspace.getConfiguration().get("strew") }),
        synchronize: { configurationSection: "strew" },
        middleware: this.middleware(),
      },
    );
    client.onNotification("strew/status", (status: Status) => this.model.takeStatus(status));
    client.onNotification("strew/state", (state: State) => this.model.takeState(state));
    client.onDidChangeState(({ newState }) => {
      const stopped = { short: "stopped", long: "The server stopped. Its log says why.", command: "strew.showLog" };
      if (newState === ClientState.Running) this.model.reset();
      if (newState === ClientState.Stopped) this.model.reset(stopped);
    });
    this.client = client;
    await client.start();
  }

  private async offerInstall(): Promise<void> {
    if (this.hasOfferedInstall) return;
    this.hasOfferedInstall = true;
    if (await vscode.window.showInformationMessage(MISSING, "Install")) await this.install();
  }

  private fail(error: unknown): void {
    const long = messageOf(error);
    this.log.error(long);
    this.model.reset({ short: "failed", long, command: "strew.showLog" });
    void vscode.window.showErrorMessage(withoutLinks(`strew: ${long}`));
  }

  private middleware(): Middleware {
    return {
      // A quick pick suits a long list better than the row of buttons that LSP can ask for.
      executeCommand: async (command, args: unknown[], next): Promise<unknown> => {
        if (command === "strew.testsToRun" || command === "strew.branchTests") return copyCommands(await next(command, args));
        if (command !== "strew.open" && command !== "strew.showTests") return next(command, args);
        const [uri, name, line, column] = args;
        const places = command === "strew.open" ? (args[0] as Choice[]) : await this.request<Choice[]>("strew/tests", { uri, name, line, column });
        const chosen = places.length > 1 ? await vscode.window.showQuickPick(places) : places[0];
        return chosen && next("strew.open", [[chosen]]);
      },
      // An edit can write a test, but not go to it.
      async provideCodeActions(document, range, context, token, next) {
        const actions = await next(document, range, context, token);
        for (const action of actions ?? []) {
          if (action instanceof vscode.CodeAction && action.edit) keepLineEnds(action.edit);
          if (action instanceof vscode.CodeAction && "data" in action && action.data) {
            action.command = { title: "Open", command: "strew.open", arguments: [[action.data]] };
          }
        }
        return actions;
      },
      workspace: {
        async handleApplyEdit(params, next) {
          const result = await next(params, new vscode.CancellationTokenSource().token);
          if (result instanceof Error) throw result;
          if (result.applied) await restoreLineEnds(params);
          return result;
        },
      },
    };
  }
}
