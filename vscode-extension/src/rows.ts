// The rows of the side view.

import * as vscode from "vscode";
import type { Assessment, Color, Details, Place, Ratio, Report, Risk, Unit } from "./protocol";
import { estimate, figure, plural } from "./wording";

export class Row extends vscode.TreeItem {
  children?: () => Row[] | Promise<Row[]>;

  constructor(label: string, description = "", icon?: vscode.ThemeIcon) {
    super(label);
    this.description = description;
    this.tooltip = [label, description].filter(Boolean).join("\n");
    this.iconPath = icon;
  }

  holding(id: string, children: NonNullable<Row["children"]>, expanded = true): this {
    const { Expanded, Collapsed } = vscode.TreeItemCollapsibleState;
    this.id = id; // So that a row stays open or shut while its label changes.
    this.collapsibleState = expanded ? Expanded : Collapsed;
    this.children = children;
    return this;
  }

  opening({ uri, line }: Place): this {
    const selection = new vscode.Range(line, 0, line, 0);
    this.command = { title: "Open", command: "vscode.open", arguments: [vscode.Uri.parse(uri), { selection }] };
    return this;
  }
}

const ICONS = {
  red: ["triangle-up", "charts.red"],
  orange: ["debug-breakpoint-log", "charts.yellow"],
  green: ["circle-filled", "charts.green"],
} as const;
// A tree does not wrap its rows.
const LETTERS_PER_ROW = 33;

export function projectRows(details: Details, risk: () => Promise<Risk>): Row[] {
  const { root, report } = details;
  const group = (id: string, label: string, rows: Row[], note = "", expanded = true) =>
    rows.length ? [new Row(label, note).holding(`${root} ${id}`, () => rows, expanded)] : [];
  const ratios = Object.entries(report.ratios).flatMap(([name, ratio]) => ratioRows(name, ratio));
  const problems = report.problems.map(({ path, message }) =>
    new Row(path, message).opening({ uri: vscode.Uri.joinPath(vscode.Uri.parse(root), path).toString(), line: 0 }),
  );
  return [
    ...group("ratios", "Ratios", ratios, `${sizes(report)}; against ${report.baseline}`),
    ...group("classes", "Classes that most need tests", details.classes.map(classRow)),
    ...group("packages", "Packages that most need tests", details.packages.map(unitRow)),
    ...group("modules", "Modules", details.modules.map(unitRow), "", false),
    new Row("Riskiest files").holding(`${root} risk`, async () => riskRows(await risk()), false),
    ...group("reliability", `Reliability ${estimate(report.reliability)}`, caveats(report), "estimate, 95% interval"),
    ...faultProneRows(root, report),
    ...group("problems", "Files with problems", problems, "", false),
  ];
}

function ratioRows(name: string, { title, value, color, advice, lower_limit, mean }: Ratio): Row[] {
  const row = new Row(`${figure(value)} ${title.toLowerCase()}`, color ?? "", icon(color));
  const band = mean === null ? "" : `Orange from ${figure(lower_limit)} to ${figure(mean)}`;
  row.tooltip = [`${name} ${title}: ${figure(value)} ${color ?? ""}`, band].filter(Boolean).join("\n");
  return advice && color ? [row, new Row("", advice, new vscode.ThemeIcon("blank"))] : [row];
}

function unitRow(unit: Unit): Row {
  const words = [unit.color, unit.fault_prone?.flag && "fault-prone", sizes(unit)];
  return new Row(unit.name, words.filter(Boolean).join(", "), icon(unit.color)).opening(unit);
}

function classRow(unit: Unit): Row {
  const row = unitRow(unit);
  row.label = unit.name.split(".").pop();
  return row;
}

function caveats({ reliability }: Report): Row[] {
  const meaning = reliability.estimate === null ? [] : ["The share of black-box tests expected to pass."];
  return [...meaning, reliability.caveat, ...reliability.warnings].flatMap(paragraph);
}

function faultProneRows(root: string, { fault_prone }: Report): Row[] {
  if (!fault_prone) return [];
  const row = new Row(fault_prone.flag ? "Fault-prone" : "Not fault-prone", `probability ${fault_prone.probability.toFixed(2)}`);
  return [row.holding(`${root} fault-prone`, () => paragraph(fault_prone.caveat ?? ""))];
}

function riskRows({ notes, files }: Risk): Row[] {
  const rows = files.map(({ path, uri, reasons }) => {
    const row = new Row(path.split("/").pop() ?? path, reasons).opening({ uri, line: 0 });
    row.tooltip = `${path}\n${reasons}`;
    return row;
  });
  return [...rows, ...notes.flatMap(paragraph)];
}

function paragraph(text: string): Row[] {
  const lines = text.match(new RegExp(`\\S.{0,${LETTERS_PER_ROW}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.map((line, position) => {
    const row = new Row("", line, new vscode.ThemeIcon(position ? "blank" : "info"));
    row.tooltip = text;
    return row;
  });
}

function sizes({ counts }: Assessment): string {
  return `${plural(counts.sloc, "line")}, ${plural(counts.test_cases, "test")}`;
}

function icon(color: Color | null): vscode.ThemeIcon {
  if (!color) return new vscode.ThemeIcon("dash");
  const [name, themeColor] = ICONS[color];
  return new vscode.ThemeIcon(name, new vscode.ThemeColor(themeColor));
}
