import * as vscode from "vscode";
import type { FileStanding, Report, State, Status } from "./protocol";

/** Why there is nothing to show, and the command that helps. */
export interface Obstacle {
  short: string;
  long: string;
  command: string;
}

/** What the server last said about each root, and which of them the user is working in. */
export class Model {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly moved = new vscode.EventEmitter<void>();
  /** The user went to another file, or its standing changed. */
  readonly onDidMove = this.moved.event;
  private readonly reports = new Map<string, Report>();
  private readonly states = new Map<string, State>();
  private serverObstacle?: Obstacle;
  private activeRoot?: string;
  private leftOut?: string;

  reset(obstacle?: Obstacle): void {
    this.reports.clear();
    this.states.clear();
    this.serverObstacle = obstacle;
    this.changed.fire();
  }

  takeStatus({ root, report }: Status): void {
    this.reports.set(root, report);
    this.changed.fire();
  }

  takeState(state: State): void {
    this.states.set(state.root, state);
    if (state.state === "closed") {
      this.states.delete(state.root);
      this.reports.delete(state.root);
    }
    this.changed.fire();
  }

  /** A file of no root, such as a settings page, leaves the last root in place. */
  takeActiveFile({ root, left_out }: FileStanding): void {
    const before = this.root;
    this.activeRoot = root ?? this.activeRoot;
    this.leftOut = left_out ?? undefined;
    (this.root === before ? this.moved : this.changed).fire();
  }

  /** The active file's, or else the first that has Java. */
  get root(): string | undefined {
    if (this.activeRoot && this.states.has(this.activeRoot)) return this.activeRoot;
    const roots = [...this.states.keys()];
    return roots.find((root) => hasJava(this.reports.get(root))) ?? roots[0];
  }

  get rootName(): string {
    return vscode.Uri.parse(this.root ?? "file:///").path.split("/").filter(Boolean).pop() ?? "";
  }

  get report(): Report | undefined {
    const report = this.reports.get(this.root ?? "");
    return hasJava(report) ? report : undefined;
  }

  get obstacle(): Obstacle | undefined {
    if (this.serverObstacle) return this.serverObstacle;
    const explain = (short: string, long: string) => ({ short, long, command: "strew.overview.focus" });
    const { state, message } = this.states.get(this.root ?? "") ?? {};
    if (state === "error" && message) return explain("cannot read the project", message);
    if (this.leftOut) return explain("this file is not counted", this.leftOut);
    if (this.report) return undefined;
    if (state === "indexing") return explain("reading", "Reading Java files.");
    return explain("no Java", "No Java file counts here. Open a Java project, or check strew.toml.");
  }
}

function hasJava(report?: Report): boolean {
  return report !== undefined && report.counts.sloc + report.counts.tloc > 0;
}
