// VS Code gives a new file the platform's line ends, whatever the text that goes into it has.

import * as vscode from "vscode";
import { type ApplyWorkspaceEditParams, TextDocumentEdit } from "vscode-languageclient/node";

export function keepLineEnds(edit: vscode.WorkspaceEdit): void {
  for (const [uri, edits] of edit.entries()) setLineEnds(edit, uri, edits);
}

export async function restoreLineEnds({ edit }: ApplyWorkspaceEditParams): Promise<void> {
  const restoring = new vscode.WorkspaceEdit();
  for (const change of edit.documentChanges ?? []) {
    if (TextDocumentEdit.is(change)) setLineEnds(restoring, vscode.Uri.parse(change.textDocument.uri), change.edits);
  }
  await vscode.workspace.applyEdit(restoring);
}

function setLineEnds(edit: vscode.WorkspaceEdit, uri: vscode.Uri, written: object[]): void {
  const text = written.map((each) => ("newText" in each ? String(each.newText) : "")).join("");
  edit.set(uri, [vscode.TextEdit.setEndOfLine(text.includes("\r\n") ? vscode.EndOfLine.CRLF : vscode.EndOfLine.LF)]);
}
