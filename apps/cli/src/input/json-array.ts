// Tells a JSON array from JSON lines, and from log lines such as "[2025-06-30] ..." or "[INFO] ...".

export const ARRAY_ADVICE =
  "where one record a line is expected. To get a line for each element, use jq -c '.[]'.";

const ARRAY_START = /^\s*\[\s*(?:$|[[{"])/;
const HEAD_BYTES = 256;

/** Whether an unfinished text begins as an array of objects, arrays or strings does. */
export function opensArray(text: Buffer | string): boolean {
  return ARRAY_START.test(typeof text === "string" ? text : text.toString("latin1", 0, HEAD_BYTES));
}

/** Sees the lines of one input, and says whether they were all one array. Many arrays are JSON lines. */
export class ArrayDetector {
  /** Of the lines that are not blank. */
  #first: Buffer | undefined;
  #last: Buffer | undefined;

  see(lines: Buffer[]): void {
    this.#first ??= lines.find(hasText);
    this.#last = lines.findLast(hasText) ?? this.#last;
  }

  get isArray(): boolean {
    const [first, last] = [this.#first, this.#last];
    if (first === undefined || last === undefined) return false;
    if (first === last) return isWholeArray(first);
    return opensArray(first) && !isWholeArray(first) && last.toString().trimEnd().endsWith("]");
  }
}

function hasText(line: Buffer): boolean {
  return line.some((byte) => byte > 0x20);
}

function isWholeArray(line: Buffer): boolean {
  if (!line.toString("latin1", 0, HEAD_BYTES).trimStart().startsWith("[")) return false;
  try {
    return Array.isArray(JSON.parse(line.toString()));
  } catch {
    return false;
  }
}
