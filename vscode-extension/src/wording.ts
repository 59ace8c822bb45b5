import type { Color, Estimate, Reach, Report } from "./protocol";

const SHAPES = { red: "▲", orange: "◆", green: "●" };

export function colorLabel(color: Color | null): string {
  return color ? `${SHAPES[color]} ${color}` : "";
}

export function figure(value: number | null): string {
  return value?.toLocaleString("en-US", { maximumSignificantDigits: 3 }) ?? "-";
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Never 0% for some, nor 100% for not quite all. */
export function percent(share: number): string {
  return `${share > 0 && share < 1 ? Math.min(99, Math.max(1, Math.round(100 * share))) : 100 * share}%`;
}

export type Known = Estimate & Record<"estimate" | "low" | "high", number>;

export function known(estimate?: Estimate | null): Known | undefined {
  return estimate && ![estimate.estimate, estimate.low, estimate.high].includes(null) ? (estimate as Known) : undefined;
}

export function interval({ low, high }: Known): string {
  return `${Math.round(100 * Math.min(0.99, low))} to ${Math.round(100 * Math.max(0.01, high))}%`;
}

export function strengthSentence(strength: Known): string {
  if (strength.high === 0) return "There are no tests to catch a fault.";
  if (strength.measured) {
    const time = new Date(1000 * strength.measured.time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    return `These tests caught ${percent(strength.estimate)} of PIT's ${plural(strength.measured.seeded, "fault")} on ${time}.`;
  }
  return `These tests would catch about ${percent(strength.estimate)} of faults (${interval(strength)}).`;
}

/** Nothing where the regression is clamped or far outside its data. */
export function reliabilityPhrase({ reliability }: Report): string | undefined {
  const usable = reliability.usable ? known(reliability) : undefined;
  if (!usable) return undefined;
  const [low, high] = [reliability.prediction_low ?? usable.low, reliability.prediction_high ?? usable.high];
  return `${Math.min(0.99, usable.estimate).toFixed(2)} (${low.toFixed(2)} to ${high.toFixed(2)})`;
}

export function untestedLines(reach: Reach): number {
  return reach.untested_lines ?? reach.unreached_lines;
}

/** Each is empty if it has no lines. */
export function reachShares(reach: Reach): Record<"reached" | "unreached" | "probable" | "untested" | "doubtful", string> {
  const inAll = reach.reached_lines + reach.unreached_lines + reach.unknown_lines;
  const share = (lines: number) => (lines ? percent(lines / inAll) : "");
  const probable = untestedLines(reach) - reach.unreached_lines;
  return {
    reached: share(reach.reached_lines),
    unreached: share(reach.unreached_lines),
    probable: share(probable),
    untested: share(untestedLines(reach)),
    doubtful: share(reach.unknown_lines - probable),
  };
}

/** Nothing where no report speaks for any method. */
function runShares(reach: Reach): Record<"ran" | "missed" | "rest", string> | undefined {
  const { ran_lines: ran = 0, not_run_lines: missed = 0 } = reach;
  const inAll = reach.reached_lines + reach.unreached_lines + reach.unknown_lines;
  const rest = inAll - ran - missed;
  return ran + missed ? { ran: percent(ran / inAll), missed: percent(missed / inAll), rest: rest ? percent(rest / inAll) : "" } : undefined;
}

export function reachSentence(reach: Reach): string {
  const run = runShares(reach);
  if (run) {
    const rest = run.rest && `, and those that did not ${run.missed}. The source decides for ${run.rest}`;
    return `Methods that ran in the last test run hold ${run.ran} of the code${rest}.`;
  }
  const { reached, unreached, probable, doubtful } = reachShares(reach);
  const sentences = [
    `Tests reach ${reached || "0%"} of the code in methods.`,
    unreached && `No test reaches ${unreached}.`,
    probable && `${probable}${unreached && " more"} is probably untested.`,
    doubtful && `For ${doubtful} strew cannot tell.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** A notification would make a link, even to a command, of a file named `[a](command:b)`. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
