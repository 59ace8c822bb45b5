import * as vscode from "vscode";
import type { Report, State, Status } from "./protocol";

/** Why there is nothing to show, and the command that helps. */
export interface Obstacle {
  short: string;
  long: string;
  command: string;
}

/** What the server last said about each root. */
export class Model {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly reports = new Map<string, Report>();
  private readonly states = new Map<string, State>();
  private serverObstacle?: Obstacle;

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

  /** That of the innermost root around a file, or else the first that has Java. */
  reportFor(file?: vscode.Uri): Report | undefined {
    const withJava = [...this.reports].filter(([, { counts }]) => counts.sloc + counts.tloc > 0);
    const around = withJava
      .filter(([root]) => file?.toString().startsWith(`${vscode.Uri.parse(root).toString()}/`))
      .sort(([a], [b]) => b.length - a.length);
    return (around[0] ?? withJava[0])?.[1];
  }

  get obstacle(): Obstacle | undefined {
    if (this.serverObstacle) return this.serverObstacle;
    const states = [...this.states.values()];
    const explain = (short: string, long: string) => ({ short, long, command: "strew.overview.focus" });
    const failure = states.find(({ state }) => state === "error")?.message;
    if (failure) return explain("cannot read the project", failure);
    if (this.reportFor()) return undefined;
    if (states.some(({ state }) => state === "indexing")) return explain("reading", "Reading Java files.");
    return explain("no Java", "No Java file counts here. Open a Java project, or check strew.toml.");
  }
}
