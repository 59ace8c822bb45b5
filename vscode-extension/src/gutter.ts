import * as vscode from "vscode";
import type { Model } from "./model";
import type { Lines } from "./protocol";
import type { Server } from "./server";

/** Marks the lines and branches that did not run. The server's hover has the words. */
export function showGutter(context: vscode.ExtensionContext, model: Model, server: Server): vscode.Disposable {
  const mark = (name: string, color: string) =>
    vscode.window.createTextEditorDecorationType({
      gutterIconPath: context.asAbsolutePath(`media/${name}.svg`),
      gutterIconSize: "contain",
      overviewRulerColor: new vscode.ThemeColor(color),
      overviewRulerLane: vscode.OverviewRulerLane.Left,
      rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    });
  const [missed, partly] = [mark("not-run", "charts.red"), mark("partly-run", "charts.orange")];

  async function refresh(editor: vscode.TextEditor): Promise<void> {
    const { document } = editor;
    if (document.languageId !== "java" || document.uri.scheme !== "file") return;
    const nothing = { version: document.version, lines: [] };
    const { version, lines } = await server.request<Lines>("strew/lines", { uri: document.uri.toString() }).catch(() => nothing);
    // While the text is half typed, the marks that are there move with it.
    if (!lines || version !== document.version) return;
    const ranges = (ran: boolean) => lines.filter((each) => each.ran === ran).map(({ line }) => startOfCode(document, line));
    editor.setDecorations(missed, ranges(false));
    editor.setDecorations(partly, ranges(true));
  }

  const refreshAll = () => vscode.window.visibleTextEditors.forEach((editor) => void refresh(editor));
  return vscode.Disposable.from(
    missed,
    partly,
    model.onDidChange(refreshAll),
    vscode.window.onDidChangeVisibleTextEditors(refreshAll),
    // The server must hear of the new setting first.
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("strew.missedLines") && setTimeout(refreshAll, 500)),
  );
}

function startOfCode(document: vscode.TextDocument, line: number): vscode.Range {
  const column = document.lineAt(line).firstNonWhitespaceCharacterIndex;
  return new vscode.Range(line, column, line, column + 1);
}
