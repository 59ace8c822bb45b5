import * as vscode from "vscode";
import { followActiveFile } from "./activeFile";
import { showGutter } from "./gutter";
import { Model } from "./model";
import { showOverview } from "./overview";
import { showForecast, showReport } from "./pages";
import { Server } from "./server";
import { showStatusBar } from "./statusBar";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("strew", { log: true });
  const model = new Model();
  const server = (running = new Server(context, model, log));
  context.subscriptions.push(
    log,
    followActiveFile(model, server),
    showStatusBar(model),
    showOverview(model, server),
    showGutter(context, model, server),
    vscode.commands.registerCommand("strew.restart", () => server.restart()),
    vscode.commands.registerCommand("strew.install", () => server.install()),
    vscode.commands.registerCommand("strew.showLog", () => log.show()),
    vscode.commands.registerCommand("strew.forecast", (file?: unknown) => showForecast(server, file)),
    vscode.commands.registerCommand("strew.showReport", () => showReport(server, model)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("strew.path") && server.restart()),
  );
  void server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
