// Finds and runs other programs.

import { execFile } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";

const WINDOWS = process.platform === "win32";

export function executable(folder: string, name: string): string {
  return withEnding(path.join(folder, name));
}

export function withEnding(program: string): string {
  return WINDOWS && !/\.(exe|cmd|bat)$/i.test(program) ? `${program}.exe` : program;
}

/** Windows allows quotes around an entry of PATH, and its "Copy as path" adds them. */
export function unquoted(file: string): string {
  return file.replace(/^"(.*)"$/, "$1");
}

export function inEnvironment(environment: string, name: string): string {
  return executable(path.join(environment, WINDOWS ? "Scripts" : "bin"), name);
}

export function onPath(name: string): string[] {
  const untrusted = vscode.workspace.isTrusted ? [] : workspaceFolders();
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .map(unquoted)
    .filter((folder) => path.isAbsolute(folder) && !untrusted.some((each) => isInside(folder, each)))
    .map((folder) => executable(folder, name));
}

export function workspaceFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
}

/** Gives its output. A failure's message is what the program said, on either stream. */
export function run(context: vscode.ExtensionContext, file: string, ...args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(file, args, { cwd: context.extensionPath }, (error, stdout, stderr) =>
      error ? reject(new Error(`${stdout}\n${stderr}`.trim() || error.message)) : resolve(stdout),
    );
  });
}

export function lastLine(text: string): string {
  return text.trim().split("\n").pop()?.trim() ?? "";
}

function isInside(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}
