import * as vscode from "vscode";
import type { Color, Place } from "./protocol";

/** A row of the side view. A tree does not wrap its rows, so whatever is long goes in the tooltip. */
export class Row extends vscode.TreeItem {
  children?: () => Row[] | Promise<Row[]>;

  constructor(label: string, description = "", icon?: vscode.ThemeIcon) {
    super(label);
    this.description = description;
    this.tooltip = [label, description].filter(Boolean).join("\n");
    this.iconPath = icon;
  }

  explained(...paragraphs: (string | undefined)[]): this {
    this.tooltip = paragraphs.filter(Boolean).join("\n\n");
    return this;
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

const COLOR_ICONS = {
  red: ["triangle-up", "charts.red"],
  orange: ["debug-breakpoint-log", "charts.yellow"],
  green: ["circle-filled", "charts.green"],
} as const;

export function icon(name: string, themeColor?: string): vscode.ThemeIcon {
  return new vscode.ThemeIcon(name, themeColor ? new vscode.ThemeColor(themeColor) : undefined);
}

export function colorIcon(color: Color | null): vscode.ThemeIcon {
  const [name, themeColor] = color ? COLOR_ICONS[color] : ["dash"];
  return icon(name, themeColor);
}
