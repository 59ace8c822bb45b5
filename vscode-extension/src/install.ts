// Installs the wheel that the extension for any platform carries.

import { existsSync, readdirSync } from "node:fs";
import * as path from "node:path";
import type * as vscode from "vscode";
import { inEnvironment, lastLine, onPath, run } from "./programs";
import { messageOf } from "./wording";

const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];
const NEEDS_NOTHING = "Or install the extension built for your platform, which needs neither Python nor a network.";
// pip ends with "No matching distribution" whatever the cause, so its earlier lines decide.
const CAUSES: [RegExp, string][] = [
  [/ensurepip is not\s+available|No module named '?(venv|ensurepip)/, "this Python lacks its venv module. On Debian or Ubuntu, install python3-venv."],
  [/No space left on device/, "the disk is full. Make room for about 600 MB."],
  [/CERTIFICATE_VERIFY_FAILED|SSLError/, "pip does not trust the package index's certificate. Set PIP_CERT to your organisation's."],
  [/connection broken|ProxyError|timed out|Temporary failure in name resolution/, "pip cannot reach its package index. Check the network or the proxy."],
];

export async function installServer(context: vscode.ExtensionContext, log: vscode.LogOutputChannel, stopServer: () => Promise<void>): Promise<void> {
  const wheel = readdirSync(context.asAbsolutePath("dist")).find((name) => name.endsWith(".whl"));
  if (!wheel) throw new Error("This build of the extension carries its server ready to run, so there is nothing to install.");
  const python = await findPython(context);
  const environment = ownEnvironment(context);
  await stopServer();
  try {
    log.info(await run(context, python, "-I", "-m", "venv", "--clear", environment));
    const pip = ["-I", "-m", "pip", "install", "--quiet", "--no-input", "--disable-pip-version-check"];
    log.info(await run(context, inEnvironment(environment, "python"), ...pip, context.asAbsolutePath(`dist/${wheel}`)));
  } catch (error) {
    const said = messageOf(error);
    log.error(said);
    const cause = CAUSES.find(([sign]) => sign.test(said))?.[1] ?? `${lastLine(said)}. The log has the rest.`;
    throw new Error(`The install failed: ${cause} ${NEEDS_NOTHING}`);
  }
}

/** One for each version, so that an updated extension does not run an old server. */
export function ownEnvironment(context: vscode.ExtensionContext): string {
  const { version } = context.extension.packageJSON as { version: string };
  return path.join(context.globalStorageUri.fsPath, `server-${version}`);
}

async function findPython(context: vscode.ExtensionContext): Promise<string> {
  let found = "there is none";
  for (const python of PYTHONS.flatMap(onPath).filter(existsSync)) {
    const [version, major, minor] = /(\d+)\.(\d+)/.exec(await run(context, python, "--version").catch(() => "")) ?? [];
    if (major === "3" && Number(minor) >= 11) return python;
    if (version) found = `${python} is ${version}`;
  }
  throw new Error(`strew needs Python 3.11 or newer on PATH, and ${found}. Install one. ${NEEDS_NOTHING}`);
}
