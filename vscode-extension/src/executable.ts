// Finds the `strew` command, or installs the one that the extension carries.

import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

const WINDOWS = process.platform === "win32";
const SCRIPTS = WINDOWS ? "Scripts" : "bin";
const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];

/** Throws if the setting names something that is not strew, since falling back would hide that. */
export async function findServer(context: vscode.ExtensionContext): Promise<string | undefined> {
  const trusted = vscode.workspace.isTrusted ? workspaceFolders() : [];
  // VS Code leaves out an untrusted workspace's value: package.json restricts this setting.
  const setting = vscode.workspace.getConfiguration("strew").get<string>("path");
  if (setting) {
    const base = trusted[0] ?? homedir();
    const expanded = setting.replace(/^~(?=[/\\])/, homedir()).replace("${workspaceFolder}", base);
    const found = await firstServer(context, [path.resolve(base, expanded), ...onPath(expanded)]);
    if (!found) throw new Error(`The setting strew.path is ${setting}, which does not run as strew. Correct or clear it.`);
    return found;
  }
  const environments = trusted.flatMap((folder) => [".venv", "venv", "env"].map((name) => path.join(folder, name)));
  return firstServer(context, [
    ...environments.map((folder) => program(folder, "strew")),
    ...onPath("strew"),
    program(ownEnvironment(context), "strew"),
  ]);
}

export async function installServer(context: vscode.ExtensionContext, log: vscode.LogOutputChannel): Promise<void> {
  const python = await firstWorking(PYTHONS.flatMap(onPath), (candidate) =>
    run(context, candidate, "-I", "-c", "import sys; sys.exit(sys.version_info < (3, 11))").then(() => true),
  );
  if (!python) throw new Error("strew needs Python 3.11 or newer on PATH. Install it, then try again.");
  const wheel = readdirSync(context.asAbsolutePath("dist")).find((name) => name.endsWith(".whl"));
  if (!wheel) throw new Error("This build of the extension carries no server. Build it with `make vsix`.");
  const environment = ownEnvironment(context);
  log.info(await run(context, python, "-I", "-m", "venv", "--clear", environment));
  const pip = ["-I", "-m", "pip", "install", "--quiet", "--no-input", context.asAbsolutePath(`dist/${wheel}`)];
  log.info(await run(context, program(environment, "python"), ...pip));
}

function firstServer(context: vscode.ExtensionContext, candidates: string[]): Promise<string | undefined> {
  return firstWorking(candidates, async (candidate) => /^strew \d/.test(await run(context, candidate, "--version")));
}

async function firstWorking(candidates: string[], works: (file: string) => Promise<boolean>): Promise<string | undefined> {
  for (const candidate of candidates.filter(existsSync)) {
    if (await works(candidate).catch(() => false)) return candidate;
  }
  return undefined;
}

function onPath(name: string): string[] {
  const untrusted = vscode.workspace.isTrusted ? [] : workspaceFolders();
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder) && !untrusted.some((each) => isInside(folder, each)))
    .map((folder) => path.join(folder, WINDOWS ? `${name}.exe` : name));
}

function isInside(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

function workspaceFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
}

/** One for each version, so that an updated extension does not run an old server. */
function ownEnvironment(context: vscode.ExtensionContext): string {
  const { version } = context.extension.packageJSON as { version: string };
  return path.join(context.globalStorageUri.fsPath, `server-${version}`);
}

function program(environment: string, name: string): string {
  return path.join(environment, SCRIPTS, WINDOWS ? `${name}.exe` : name);
}

async function run(context: vscode.ExtensionContext, file: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(file, args, { cwd: context.extensionPath })).stdout;
}
