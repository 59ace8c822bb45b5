// Makes what the .vsix holds: one script, our licence, and those of the packages in the script.

import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  minify: true,
  platform: "node",
  external: ["vscode"],
  metafile: true,
});
const folders = Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
const notices = [...new Set(folders)].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `===== ${folder.split("node_modules/").pop()} =====\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
});
const carried = `===== strew's server =====\n\n${readFileSync("../NOTICE", "utf8")}`;
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", [carried, ...notices].join("\n"));
copyFileSync("../LICENSE", "LICENSE");
