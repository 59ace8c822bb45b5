import * as vscode from "vscode";
import type { Model } from "./model";
import type { Branch, Details, Risk } from "./protocol";
import { icon, Row } from "./row";
import { projectRows } from "./rows";
import type { Server } from "./server";
import { messageOf } from "./wording";

const QUIET_MILLISECONDS = 400;

/** The side view of the active file's root. VS Code asks for rows only while it is visible, so a hidden one costs nothing. */
export function showOverview(model: Model, server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<void>();
  let asking = 0;
  let isStale = false;

  async function topRows(): Promise<Row[]> {
    const { root } = model;
    if (!model.report) {
      const install = new Row("Install the server", "", icon("cloud-download"));
      install.command = { title: "Install", command: "strew.install" };
      return model.obstacle?.command === install.command.command ? [install] : [];
    }
    const details = (await server.request<Details[]>("strew/details", { root })).find((each) => each.root === root);
    const later = {
      branch: () => server.request<Branch>("strew/branch", { root }),
      risk: () => server.request<Risk>("strew/risk", { root }),
    };
    return details ? projectRows(details, later) : [];
  }

  async function childrenOf(row?: Row): Promise<Row[] | undefined> {
    if (!row) asking += 1;
    try {
      return await (row ? row.children?.() : topRows());
    } catch (error) {
      return [new Row("", messageOf(error), icon("warning"))];
    } finally {
      if (!row) asking -= 1;
      if (isStale) refresh();
    }
  }

  const view = vscode.window.createTreeView<Row>("strew.overview", {
    treeDataProvider: { onDidChangeTreeData: changed.event, getTreeItem: (row) => row, getChildren: childrenOf },
  });
  let timer: NodeJS.Timeout | undefined;

  function explain(): void {
    view.message = model.obstacle?.long;
    view.title = model.rootName;
  }

  function refresh(): void {
    explain();
    isStale = false;
    clearTimeout(timer);
    timer = setTimeout(redraw, QUIET_MILLISECONDS);
  }

  /** One at a time: a redraw drops the rows whose children VS Code is about to ask for. */
  function redraw(): void {
    isStale = asking > 0;
    if (!isStale) changed.fire();
  }

  return vscode.Disposable.from(
    view,
    changed,
    model.onDidChange(refresh),
    model.onDidMove(explain),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("strew") && refresh()),
    { dispose: () => clearTimeout(timer) },
  );
}
