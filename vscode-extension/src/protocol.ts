// The server's own messages, as docs/reference/lsp.md describes them. An older server lacks the optional keys.

export type Color = "red" | "orange" | "green";

export interface Ratio {
  title: string;
  value: number | null;
  color: Color | null;
  lower_limit: number | null;
  mean: number | null;
  next_step?: string | null;
}

export interface Reach {
  reached_lines: number;
  unreached_lines: number;
  unknown_lines: number;
  untested_lines?: number;
  coverage_estimate: number | null;
  measured_share?: number;
  ran_lines?: number;
  not_run_lines?: number;
}

export interface Estimate {
  estimate: number | null;
  low: number | null;
  high: number | null;
  warnings: string[];
  caveat: string;
  measured?: { seeded: number; time: number } | null;
}

export interface Assessment {
  color: Color | null;
  counts: { sloc: number; tloc: number; test_cases: number; assertions: number } & Record<string, number | null>;
  ratios: Record<string, Ratio>;
  reach?: Reach | null;
  test_strength?: Estimate | null;
  fault_prone?: { flag: boolean; probability: number; caveat?: string } | null;
}

export interface Report extends Assessment {
  baseline: string;
  reliability: Estimate & { usable?: boolean; prediction_low?: number | null; prediction_high?: number | null };
  problems: { path: string; message: string }[];
  reports?: { summary: string; notes: string[] };
  measured?: { reliability: number; low: number; high: number; cases: number; complete: boolean; warnings: string[]; summary?: string };
}

export interface Lines {
  version: number | null;
  lines: { line: number; ran: boolean }[] | null;
}

export interface Place {
  uri: string;
  line: number;
}

export interface Unit extends Assessment, Place {
  name: string;
}

export interface Method extends Place {
  label: string;
  detail: string;
  state?: string;
  explanation?: string;
}

export interface Status {
  root: string;
  report: Report;
}

export interface State {
  root: string;
  state: "indexing" | "ready" | "error" | "closed";
  message: string | null;
}

export interface FileStanding {
  root: string | null;
  left_out: string | null;
}

export interface Details extends Status {
  test_next?: Method[];
  unused?: Method[];
  unused_count?: number;
  notes?: Record<"test_strength" | "reach" | "fault_prone", string[]>;
  modules: Unit[];
  packages: Unit[];
  classes: Unit[];
}

export interface Branch {
  against: string | null;
  passed: boolean | null;
  verdict: string;
  change: string;
  failures: { cause: string; remedy: string }[];
  methods: Method[];
  changed?: ChangedMethod[];
  changed_count?: number;
  summary?: string;
  all_tested?: boolean;
}

export interface ChangedMethod extends Method {
  standing: string;
  color: Color | null;
}

export interface TestsToRun {
  commands: string[];
}

export interface Risk {
  notes: string[];
  files: { path: string; uri: string; reasons: string }[];
  packages?: { name: string; uri: string; probability: number; reasons: string; caveat: string }[];
}
