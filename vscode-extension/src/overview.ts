import * as vscode from "vscode";
import type { Model } from "./model";
import type { Details, Risk } from "./protocol";
import { projectRows, Row } from "./rows";
import type { Server } from "./server";

const QUIET_MILLISECONDS = 400;

/** The side view. VS Code asks for rows only while it is visible, so a hidden one costs nothing. */
export function showOverview(model: Model, server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();

  async function topRows(): Promise<Row[]> {
    if (!model.reportFor()) {
      const install = new Row("Install the server", "", new vscode.ThemeIcon("cloud-download"));
      install.command = { title: "Install", command: "strew.install" };
      return model.obstacle?.command === install.command.command ? [install] : [];
    }
    const all = await server.request<Details[]>("strew/details", {});
    const projects = all.filter(({ report }) => report.counts.sloc + report.counts.tloc > 0);
    const rowsOf = (details: Details) =>
      projectRows(details, () => server.request<Risk>("strew/risk", { root: details.root }));
    if (projects.length === 1) return projects.flatMap(rowsOf);
    return projects.map((details) => {
      const name = vscode.Uri.parse(details.root).path.split("/").pop() ?? details.root;
      return new Row(name, details.report.color ?? "").holding(details.root, () => rowsOf(details));
    });
  }

  const view = vscode.window.createTreeView<Row>("strew.overview", {
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem: (row) => row,
      getChildren: (row) => (row ? row.children?.() : topRows()),
    },
  });
  let timer: NodeJS.Timeout | undefined;
  const subscription = model.onDidChange(() => {
    view.message = model.obstacle?.long;
    clearTimeout(timer);
    timer = setTimeout(() => changed.fire(), QUIET_MILLISECONDS);
  });
  return vscode.Disposable.from(view, changed, subscription, { dispose: () => clearTimeout(timer) });
}
