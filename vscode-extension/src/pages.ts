// The HTML pages that the server makes.

import * as path from "node:path";
import * as vscode from "vscode";
import type { Model } from "./model";
import type { Server } from "./server";
import { withoutLinks } from "./wording";

/** Fits growth models to a bug history. */
export async function showForecast(server: Server, chosen?: unknown): Promise<void> {
  const file =
    chosen instanceof vscode.Uri
      ? chosen
      : (await vscode.window.showOpenDialog({ title: "Choose a tracker export or a table of failures" }))?.[0];
  if (!file) return;
  await showPage(`Forecast: ${path.basename(file.fsPath)}`, () =>
    server.request("workspace/executeCommand", { command: "strew.growth", arguments: [file.toString()] }),
  );
}

export async function showReport(server: Server, model: Model): Promise<void> {
  if (!model.report) throw new Error(withoutLinks(model.obstacle?.long ?? ""));
  await showPage(`Report: ${model.rootName}`, () => server.request("strew/report", { root: model.root }));
}

async function showPage(title: string, make: () => Promise<{ html: string }>): Promise<void> {
  const { html } = await vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title: withoutLinks(title) }, make);
  // The page's own policy lets only its one script run, which sorts and filters the tables.
  const options = { localResourceRoots: [], enableScripts: true, enableFindWidget: true };
  const panel = vscode.window.createWebviewPanel("strew.page", title, vscode.ViewColumn.Active, options);
  const paint = () => (panel.webview.html = inEditorTheme(withEditorLinks(html)));
  const subscription = vscode.window.onDidChangeActiveColorTheme(paint);
  panel.onDidDispose(() => void subscription.dispose());
  paint();
}

/** A webview follows no link to a file, but it does follow the editor's own scheme. */
function withEditorLinks(html: string): string {
  const link = /(?<=<a class="source" href=")file:\/\/(\/[^"#]*)(?:#L(\d+))?/g;
  return html.replace(link, (_, file: string, line?: string) => `${vscode.env.uriScheme}://file${file}:${line ?? 1}`);
}

/** The page asks the system whether it is dark, which need not be what the editor is. */
function inEditorTheme(html: string): string {
  const { Dark, HighContrast } = vscode.ColorThemeKind;
  const isDark = [Dark, HighContrast].includes(vscode.window.activeColorTheme.kind);
  return html
    .replaceAll("(prefers-color-scheme: dark)", isDark ? "(min-width: 0)" : "(max-width: 0)")
    .replace('content="light dark"', `content="${isDark ? "dark" : "light"}"`);
}
