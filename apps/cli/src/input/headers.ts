import { formatBytes, quote } from "../output/format.js";
import { BadInput } from "./bad-input.js";
import { isObject } from "./json.js";

/** The log's limit on one record's names and values. */
export const MAX_HEADER_BYTES = 64 * 1024;

type Headers = Record<string, string>;

/** Checks the "headers" of a JSON line. The log would too, but could not name the line. */
export function headersOf(field: unknown): Headers | undefined {
  if (field === undefined || field === null) return undefined;
  if (!isObject(field)) throw new BadInput('needs an object of strings as its "headers".');
  for (const [name, value] of Object.entries(field)) {
    if (typeof value === "string") continue;
    throw new BadInput(`needs a string as the value of its header ${quote(name)}.`);
  }
  // It is not copied, since an assignment would lose a header called `__proto__`.
  const headers = field as Headers;
  if (headerBytesOf(headers) <= MAX_HEADER_BYTES) return headers;
  const limit = formatBytes(MAX_HEADER_BYTES);
  throw new BadInput(`has more than ${limit} of headers. Put the rest in its value.`);
}

export function headerBytesOf(headers: Headers | undefined): number {
  if (headers === undefined) return 0;
  return Object.entries(headers).reduce(
    (sum, [name, value]) => sum + Buffer.byteLength(name) + Buffer.byteLength(value),
    0,
  );
}
