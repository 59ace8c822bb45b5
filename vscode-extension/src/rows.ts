// What the side view says, from top to bottom.

import * as vscode from "vscode";
import type { Branch, ChangedMethod, Details, Method, Ratio, Reach, Report, Risk, Unit } from "./protocol";
import { colorIcon, icon, Row } from "./row";
import { figure, interval, known, percent, plural, reachSentence, reachShares, reliabilityPhrase, strengthPercent, strengthSentence, untestedLines } from "./wording";

/** What costs more, and so is asked for only when its row is open. */
export interface Later {
  branch: () => Promise<Branch>;
  risk: () => Promise<Risk>;
}

const UNUSED = "No test reaches these methods, and nothing in the application uses them. Remove them, or test those that something outside uses.";

export function projectRows(details: Details, later: Later): Row[] {
  const { root, report } = details;
  const group = (id: string, head: Row, rows: Row[], expanded = false) =>
    rows.length ? [head.holding(`${root} ${id}`, () => rows, expanded)] : [];
  const problems = report.problems.map(({ path, message }) =>
    new Row(path.split("/").pop() ?? path, message)
      .explained(path, message)
      .opening({ uri: vscode.Uri.joinPath(vscode.Uri.parse(root), path).toString(), line: 0 }),
  );
  const ratios = new Row("Ratios", [report.color, sizes(report)].filter(Boolean).join(", "));
  const unused = new Row("Unused", plural(details.unused_count ?? 0, "method"));
  return [
    ...group("next", new Row("Test next", details.test_next?.length ? "these are untested" : ""), testNextRows(details), true),
    new Row("What this branch changed").holding(`${root} branch`, async () => branchRows(root, await later.branch())),
    ...group("quality", new Row("How good the tests are"), qualityRows(details), true),
    ...group("classes", new Row("Classes that most need tests"), details.classes.map(classRow)),
    ...group("packages", new Row("Packages that most need tests"), details.packages.map(unitRow)),
    ...group("unused", unused.explained(UNUSED), (details.unused ?? []).map((method) => methodRow(method))),
    ...group("modules", new Row("Modules"), details.modules.map(unitRow)),
    ...group("ratios", ratios.explained(`Against the baseline ${report.baseline}`), Object.entries(report.ratios).flatMap(ratioRows)),
    new Row("Riskiest files").holding(`${root} risk`, async () => riskyFileRows(await later.risk()), false),
    new Row("Risky packages").holding(`${root} prone`, async () => pronePackageRows(await later.risk()), false),
    ...group("problems", new Row("Files with problems", `${problems.length}`), problems),
  ];
}

function testNextRows({ test_next }: Details): Row[] {
  if (test_next?.length !== 0) {
    return (test_next ?? []).map((method) => methodRow(method, `A test of it would newly reach ${method.detail}.`));
  }
  const row = new Row("None found", "", icon("check"));
  return [row.explained("No untested method is worth a test of its own.")];
}

function methodRow(method: Method, more = method.detail): Row {
  const { label, detail, state, explanation } = method;
  const description = state === "probably untested" || state === "did not run" ? `${state}, ${detail}` : detail;
  return nameFirst(label, description, icon("symbol-method")).explained(label, explanation, more).opening(method);
}

/** The view is narrow, so the class follows the method. */
function nameFirst(label: string, description: string, sign?: vscode.ThemeIcon): Row {
  const [, owner, name] = /^(?!new )([^(]+)\.([^.(]+\(.*)$/.exec(label) ?? [];
  return name ? new Row(name, `${owner}, ${description}`, sign) : new Row(label, description, sign);
}

function branchRows(root: string, branch: Branch): Row[] {
  const { against, passed, verdict, change, failures, methods, changed, summary } = branch;
  if (passed === null) return [new Row("Nothing to compare with", "", icon("dash")).explained(verdict)];
  const passing = branch.all_tested === false ? icon("warning", "charts.yellow") : icon("pass", "charts.green");
  const explanations = failures.map(({ cause, remedy }) => `${cause} ${remedy}`);
  const head = new Row(verdict, `against ${against}`, passed ? passing : icon("error", "charts.red"));
  const rows = [
    head.explained(`${verdict} against ${against}`, change, ...explanations),
    ...failures.map(({ cause, remedy }) => new Row(remedy, "", icon("lightbulb")).explained(cause, remedy)),
  ];
  if (!changed) return [...rows, ...methods.map((method) => methodRow(method))];
  if (changed.length) rows.push(new Row(summary ?? "", "", icon("pie-chart")), ...changed.map(changedRow));
  const more = (branch.changed_count ?? 0) - changed.length;
  if (more > 0) rows.push(new Row("", `and ${more} more`));
  const tests = new Row("Copy the command that runs its tests", "", icon("copy"));
  tests.command = { title: "Copy", command: "strew.branchTests", arguments: [root] };
  return changed.length ? [...rows, tests] : rows;
}

function changedRow(method: ChangedMethod): Row {
  const { label, standing, detail, color, explanation } = method;
  return nameFirst(label, `${standing}, ${detail}`, colorIcon(color)).explained(label, explanation, detail).opening(method);
}

function qualityRows({ report, notes }: Details): Row[] {
  const rows = report.reach ? reachRows(report.reach, notes?.reach ?? []) : [];
  const strength = known(report.test_strength);
  if (strength) {
    const sign = icon(strength.warnings.length ? "warning" : "beaker");
    const [verb, detail] = strength.measured ? ["Caught", "measured by PIT"] : ["Catch about", interval(strength)];
    const row = strength.high ? new Row(`${verb} ${strengthPercent(strength)} of faults`, detail, sign) : new Row("There are none", "", sign);
    rows.unshift(row.explained(strengthSentence(strength), ...strength.warnings, ...(notes?.test_strength ?? []), strength.caveat));
  }
  if (report.fault_prone?.flag) {
    const { probability, caveat } = report.fault_prone;
    rows.push(new Row("Fault-prone", `probability ${percent(probability)}`, icon("flame")).explained(...(notes?.fault_prone ?? []), caveat));
  }
  const reliability = reliabilityPhrase(report);
  if (reliability) {
    const meaning = "Estimated: the share of black-box tests expected to pass, with its 95% interval.";
    const { caveat, warnings } = report.reliability;
    rows.push(new Row("Reliability", `~${reliability}`, icon("pulse")).explained(meaning, caveat, ...warnings));
  }
  return [...rows, ...lastRunRows(report), ...idleTestRows(report)];
}

function lastRunRows({ measured, reports }: Report): Row[] {
  const notes = (reports?.notes ?? []).map((note) => new Row("", note, icon("info")).explained(note));
  if (!measured) return notes;
  const digits = Math.max(2, `${measured.cases}`.length);
  const [value, low, high] = [measured.reliability, measured.low, measured.high].map((each) => each.toFixed(digits));
  const row = new Row("Measured reliability", measured.complete ? `${value} (${low} to ${high})` : "none: the run is incomplete", icon("pulse"));
  return [row.explained(measured.summary, ...measured.warnings, "This holds for users only as far as the tests sample real use."), ...notes];
}

function reachRows(reach: Reach, notes: string[]): Row[] {
  if (reach.measured_share && reach.coverage_estimate !== null) {
    const detail = reach.measured_share < 1 ? "partly measured" : "measured";
    const row = new Row(`Run ${percent(reach.coverage_estimate)} of the lines`, detail, icon("references"));
    return [row.explained(reachSentence(reach), ...notes)];
  }
  const { reached, untested, doubtful } = reachShares(reach);
  const rest = [untested && `${untested} untested`, doubtful && `${doubtful} in doubt`];
  const row = new Row(`Reach ${reached || "0%"} of the code`, rest.filter(Boolean).join(", "), icon("references"));
  return [row.explained(reachSentence(reach), ...notes)];
}

function idleTestRows({ counts }: Report): Row[] {
  const kinds = { disabled_tests: "disabled", placeholder_tests: "placeholder", never_run_tests: "never run" };
  const idle = Object.entries(kinds).filter(([key]) => counts[key]);
  const inAll = idle.reduce((sum, [key]) => sum + (counts[key] ?? 0), 0);
  const parts = idle.map(([key, word]) => `${counts[key]} ${word}`).join(", ");
  return inAll ? [new Row(`${plural(inAll, "test")} not counted`, parts, icon("circle-slash"))] : [];
}

function ratioRows([name, { title, value, color, next_step, lower_limit, mean }]: [string, Ratio]): Row[] {
  if (value === null) return [];
  const row = new Row(`${figure(value)} ${title.toLowerCase()}`, color ?? "", colorIcon(color));
  const band = mean === null ? "" : `Orange from ${figure(lower_limit)} to ${figure(mean)}`;
  return [row.explained(`${name} ${title}: ${figure(value)} ${color ?? ""}`, band, color && next_step ? `Next step: ${next_step}` : "")];
}

function unitRow(unit: Unit): Row {
  const strength = known(unit.test_strength);
  const words = [
    unit.color,
    strength && `catch ~${strengthPercent(strength)}`,
    unit.reach ? `${plural(untestedLines(unit.reach), "line")} untested` : sizes(unit),
  ];
  const row = new Row(unit.name, words.filter(Boolean).join(", "), colorIcon(unit.color)).opening(unit);
  return row.explained(unit.name, unit.reach ? reachSentence(unit.reach) : sizes(unit), ...(strength?.warnings ?? []));
}

function classRow(unit: Unit): Row {
  const row = unitRow(unit);
  row.label = unit.name.split(".").pop();
  return row;
}

function riskyFileRows({ notes, files }: Risk): Row[] {
  const rows = files.map(({ path, uri, reasons }) =>
    new Row(path.split("/").pop() ?? path, reasons).explained(path, reasons).opening({ uri, line: 0 }),
  );
  return [...notes.map((note) => new Row("", note, icon("info"))), ...rows];
}

function pronePackageRows({ packages }: Risk): Row[] {
  const rows = (packages ?? []).map(({ name, uri, probability, reasons, caveat }) =>
    new Row(name, percent(probability), icon("flame"))
      .explained(`${name}: probability ${percent(probability)}`, reasons, caveat)
      .opening({ uri, line: 0 }),
  );
  return rows.length ? rows : [new Row("None is flagged", "", icon("check"))];
}

function sizes({ counts }: Pick<Unit, "counts">): string {
  return `${plural(counts.sloc, "line")}, ${plural(counts.test_cases, "test")}`;
}
