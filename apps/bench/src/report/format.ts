import type { Unit } from "../model.js";

/** To three significant digits, which is more than a run can repeat. */
export function digits(value: number): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function formatValue(value: number, unit: Unit): string {
  if (unit === "bytes") return value.toFixed(value < 1 ? 2 : 1);
  if (unit === "ratio") return digits(value);
  return unit === "records/s" || unit === "count" ? digits(value) : `${digits(value)} ${unit}`;
}

export function formatClock(totalSeconds: number): string {
  const seconds = Math.floor(totalSeconds);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}
