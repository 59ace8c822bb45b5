import * as vscode from "vscode";
import type { Model } from "./model";
import type { Report } from "./protocol";
import { colorLabel, figure, known, reachSentence, reliabilityPhrase, strengthPercent, strengthSentence } from "./wording";

export function showStatusBar(model: Model): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "strew";

  function update(): void {
    const { obstacle, report } = model;
    item.command = obstacle?.command ?? "strew.overview.focus";
    if (obstacle) {
      item.text = `$(beaker) strew: ${obstacle.short}`;
      item.tooltip = obstacle.long;
    } else if (report) {
      item.text = headline(report);
      item.tooltip = [model.rootName, ...explanation(report)].join("\n\n");
    }
    item.show();
  }

  return vscode.Disposable.from(item, model.onDidChange(update), model.onDidMove(update));
}

function headline(report: Report): string {
  const strength = known(report.test_strength);
  const parts = [
    strength?.measured ? `tests caught ${strengthPercent(strength)} of faults` : strength && (strength.high ? `tests catch ~${strengthPercent(strength)} of faults` : "no tests"),
    report.color && `ratios ${colorLabel(report.color)}`,
  ];
  return `${report.reach === null ? "$(sync~spin)" : "$(beaker)"} strew: ${parts.filter(Boolean).join(" · ") || "no source"}`;
}

function explanation(report: Report): string[] {
  const strength = known(report.test_strength);
  const reliability = reliabilityPhrase(report);
  const ratios = Object.values(report.ratios).filter(({ color }) => color);
  const paragraphs = [
    strength && [strengthSentence(strength), ...strength.warnings].join(" "),
    report.reach ? reachSentence(report.reach) : report.reach === null && "strew is still following the calls from the tests.",
    report.reports?.summary,
    report.measured?.summary,
    ...(report.reports?.notes ?? []),
    ratios.map(({ color, title, value }) => `${colorLabel(color)}: ${figure(value)} ${title.toLowerCase()}`).join("\n"),
    reliability && `Estimated reliability: ${reliability}. ${report.reliability.caveat}`,
  ];
  return paragraphs.filter((each): each is string => Boolean(each));
}
