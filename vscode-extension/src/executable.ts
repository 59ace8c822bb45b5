// Finds the `strew` command.

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { ownEnvironment } from "./install";
import { executable, inEnvironment, lastLine, onPath, run, unquoted, withEnding, workspaceFolders } from "./programs";
import { messageOf } from "./wording";

/** Throws if the one that was asked for, or the one that is carried, does not run: silence would hide that. */
export async function findServer(context: vscode.ExtensionContext): Promise<string | undefined> {
  const trusted = vscode.workspace.isTrusted ? workspaceFolders() : [];
  const failures = new Map<string, string>();

  async function first(candidates: string[]): Promise<string | undefined> {
    for (const candidate of candidates.filter(existsSync)) {
      const said = await run(context, candidate, "--version").catch(messageOf);
      if (/^strew \d/.test(said)) return candidate;
      failures.set(candidate, lastLine(said));
    }
    return undefined;
  }

  // VS Code leaves out an untrusted workspace's value: package.json restricts this setting.
  const setting = vscode.workspace.getConfiguration("strew").get<string>("path");
  if (setting) {
    const base = trusted[0] ?? homedir();
    const expanded = unquoted(setting).replace(/^~(?=[/\\])/, homedir()).replace("${workspaceFolder}", base);
    const found = await first([withEnding(path.resolve(base, expanded)), ...onPath(expanded)]);
    if (found) return found;
    const cause = failures.size ? `does not run as strew (${[...failures.values()][0]})` : "does not exist";
    throw new Error(`The setting strew.path is ${setting}, which ${cause}. Correct or clear it.`);
  }
  const environments = trusted.flatMap((folder) => [".venv", "venv", "env"].map((name) => path.join(folder, name)));
  const carried = executable(context.asAbsolutePath("dist/server"), "strew");
  const found = await first([
    ...environments.map((folder) => inEnvironment(folder, "strew")),
    ...onPath("strew"),
    carried,
    inEnvironment(ownEnvironment(context), "strew"),
  ]);
  if (found || !failures.has(carried)) return found;
  throw new Error(`The strew that this extension carries does not run here (${failures.get(carried)}). Install strew with pip.`);
}
