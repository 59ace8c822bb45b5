import type { Color, Report } from "./protocol";

const SHAPES = { red: "▲", orange: "◆", green: "●" };

export function shape(color: Color | null): string {
  return color ? SHAPES[color] : "";
}

export function figure(value: number | null): string {
  return value?.toLocaleString("en-US", { maximumSignificantDigits: 3 }) ?? "-";
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function estimate({ estimate, low, high }: Report["reliability"]): string {
  if (estimate === null || low === null || high === null) return "none";
  return `${estimate.toFixed(2)} (${low.toFixed(2)} to ${high.toFixed(2)})`;
}
