import { LogError } from "@log/errors";

export function invalid(message: string): LogError {
  return new LogError("LOG_INVALID_ARGUMENT", message);
}

/** A misspelt option would quietly make a test weaker than its author believes. */
export function checkOptions(owner: string, options: unknown, known: readonly string[]): void {
  const takes = `${owner} takes { ${known.join(", ")} }.`;
  if (typeof options !== "object" || options === null) throw invalid(takes);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw invalid(`Unknown option ${JSON.stringify(unknown)}. ${takes}`);
}

export function checkInteger(name: string, value: number, min: number): number {
  if (Number.isSafeInteger(value) && value >= min) return value;
  throw invalid(`${name} must be an integer of at least ${min}, not ${String(value)}.`);
}
