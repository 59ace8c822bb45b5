import * as path from "node:path";
import * as vscode from "vscode";
import type { Server } from "./server";

/** Fits growth models to a bug history, and shows the page that the server makes of them. */
export async function showForecast(server: Server, chosen?: unknown): Promise<void> {
  const file =
    chosen instanceof vscode.Uri
      ? chosen
      : (await vscode.window.showOpenDialog({ title: "Choose a tracker export or a table of failures" }))?.[0];
  if (!file) return;
  const title = `Forecast: ${path.basename(file.fsPath)}`;
  const { html } = await vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title }, () =>
    server.request<{ html: string }>("workspace/executeCommand", { command: "strew.growth", arguments: [file.toString()] }),
  );
  const panel = vscode.window.createWebviewPanel("strew.forecast", title, vscode.ViewColumn.Active, {
    localResourceRoots: [],
  });
  panel.webview.html = html;
}
