// The server's own messages, as docs/editors.md describes them.

export type Color = "red" | "orange" | "green";

export interface Ratio {
  title: string;
  value: number | null;
  color: Color | null;
  lower_limit: number | null;
  mean: number | null;
  advice: string | null;
}

export interface Assessment {
  color: Color | null;
  counts: { sloc: number; tloc: number; test_cases: number; assertions: number };
  ratios: Record<string, Ratio>;
  fault_prone?: { flag: boolean; probability: number; caveat?: string } | null;
}

export interface Report extends Assessment {
  baseline: string;
  reliability: {
    estimate: number | null;
    low: number | null;
    high: number | null;
    warnings: string[];
    caveat: string;
  };
  problems: { path: string; message: string }[];
}

export interface Place {
  uri: string;
  line: number;
}

export interface Unit extends Assessment, Place {
  name: string;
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

export interface Details extends Status {
  modules: Unit[];
  packages: Unit[];
  classes: Unit[];
}

export interface Risk {
  notes: string[];
  files: { path: string; uri: string; reasons: string }[];
}
