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

/** Rounding must not cross the flag's one half. */
export function strengthPercent({ estimate }: Known): string {
  return percent(estimate < 0.5 ? Math.min(0.49, estimate) : estimate);
}

export function strengthSentence(strength: Known): string {
  if (strength.high === 0) return "There are no tests to catch a fault.";
  if (strength.measured) {
    const time = new Date(1000 * strength.measured.time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    return `These tests caught ${strengthPercent(strength)} of PIT's ${plural(strength.measured.seeded, "fault")} on ${time}.`;
  }
  return `These tests would catch about ${strengthPercent(strength)} of faults (${interval(strength)}).`;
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

/** They add up to 100, and only a part of 0 gets 0. */
function wholePercents(parts: number[]): number[] {
  const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);
  const shares = parts.map((part) => {
    const exact = (100 * part) / (sum(parts) || 1);
    return { exact, whole: part ? Math.max(1, Math.round(exact)) : 0 };
  });
  for (let excess = sum(parts) && sum(shares.map(({ whole }) => whole)) - 100; excess; excess -= Math.sign(excess)) {
    const step = Math.sign(excess);
    const movable = shares.filter(({ whole }) => whole && whole !== step);
    movable.reduce((a, b) => (step * (b.whole - b.exact) > step * (a.whole - a.exact) ? b : a)).whole -= step;
  }
  return shares.map(({ whole }) => whole);
}

/** Each is empty if it has no lines. */
export function reachShares(reach: Reach): Record<"reached" | "unreached" | "probable" | "untested" | "doubtful", string> {
  const guessed = untestedLines(reach) - reach.unreached_lines;
  const parts = [reach.reached_lines, reach.unknown_lines - guessed, guessed, reach.unreached_lines];
  const [reached = 0, doubtful = 0, probable = 0, unreached = 0] = wholePercents(parts.map((part) => Math.max(0, part)));
  const text = (share: number) => (share ? `${share}%` : "");
  return {
    reached: text(reached),
    unreached: text(unreached),
    probable: text(probable),
    untested: text(unreached + probable),
    doubtful: text(doubtful),
  };
}

/** Nothing where no report speaks for any method. */
function runShares(reach: Reach): Record<"ran" | "missed" | "rest", string> | undefined {
  const { ran_lines = 0, not_run_lines = 0 } = reach;
  if (!(ran_lines + not_run_lines)) return undefined;
  const inAll = reach.reached_lines + reach.unreached_lines + reach.unknown_lines;
  const [ran = 0, missed = 0, rest = 0] = wholePercents([ran_lines, not_run_lines, inAll - ran_lines - not_run_lines]);
  return { ran: `${ran}%`, missed: `${missed}%`, rest: rest ? `${rest}%` : "" };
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
