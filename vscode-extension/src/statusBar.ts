import * as vscode from "vscode";
import type { Model } from "./model";
import { estimate, figure, shape } from "./wording";

export function showStatusBar(model: Model): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "strew";

  function update(): void {
    const obstacle = model.obstacle;
    const report = model.reportFor(vscode.window.activeTextEditor?.document.uri);
    item.command = obstacle?.command ?? "strew.overview.focus";
    if (obstacle) {
      item.text = `$(beaker) strew: ${obstacle.short}`;
      item.tooltip = obstacle.long;
    } else if (report) {
      const ratios = Object.entries(report.ratios).filter(([, { color }]) => color);
      const shapes = ratios.map(([, { color }]) => shape(color)).join("");
      const reliability = report.reliability.estimate?.toFixed(2);
      const words = [`$(beaker) strew ${report.color ?? ""}`, shapes, reliability && `≈${reliability}`];
      item.text = words.filter(Boolean).join(" ");
      item.tooltip = [
        ...ratios.map(([, { color, title, value }]) => `${shape(color)} ${color}  ${title}: ${figure(value)}`),
        `Estimated reliability: ${estimate(report.reliability)}`,
        report.reliability.caveat,
      ].join("\n");
    }
    item.show();
  }

  return vscode.Disposable.from(item, model.onDidChange(update), vscode.window.onDidChangeActiveTextEditor(update));
}
