import * as vscode from "vscode";
import type { Model } from "./model";
import type { FileStanding } from "./protocol";
import type { Server } from "./server";

const NOWHERE: FileStanding = { root: null, left_out: null };

/** Tells the model which root the active file belongs to. Only the server knows: it may lie above any open folder. */
export function followActiveFile(model: Model, server: Server): vscode.Disposable {
  let latest = 0;

  async function ask(): Promise<void> {
    const turn = ++latest;
    const uri = vscode.window.activeTextEditor?.document.uri;
    const standing =
      uri?.scheme === "file" ? await server.request<FileStanding>("strew/file", { uri: uri.toString() }).catch(() => NOWHERE) : NOWHERE;
    if (turn === latest) model.takeActiveFile(standing);
  }

  return vscode.Disposable.from(vscode.window.onDidChangeActiveTextEditor(ask), model.onDidChange(ask));
}
