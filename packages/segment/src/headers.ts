import { describeValue, LogError } from "@log/errors";
import { invalid } from "./options.js";

/** The most that the names and values of one record's headers may take, as UTF-8. */
const MAX_HEADER_BYTES = 64 * 1024;

/** Headers that have been checked and put in their stored form, a JSON object. */
export class EncodedHeaders {
  readonly text: string;
  /** Of the names and values alone, as UTF-8. */
  readonly contentBytes: number;

  /** `undefined` if there are none. Throws `LOG_INVALID_ARGUMENT` or, past 64 KiB, `LOG_TOO_LARGE`. */
  static of(headers: unknown): EncodedHeaders | undefined {
    if (headers === undefined || headers instanceof EncodedHeaders) return headers;
    // A Map, or the Headers of fetch, has no properties of its own and would pass for empty.
    if (Object.prototype.toString.call(headers) !== "[object Object]") {
      throw invalid(`headers must be a plain object of strings, not ${kindOf(headers)}.`);
    }
    let members = "";
    let contentBytes = 0;
    for (const name of Object.keys(headers as object)) {
      const value: unknown = Reflect.get(headers as object, name);
      if (typeof value !== "string") {
        throw invalid(
          `The header ${describeValue(name)} must be a string, not ${describeValue(value)}.`,
        );
      }
      contentBytes += Buffer.byteLength(name) + Buffer.byteLength(value);
      if (contentBytes > MAX_HEADER_BYTES) throw tooLarge();
      members += `${members && ","}${JSON.stringify(name)}:${JSON.stringify(value)}`;
    }
    return members === "" ? undefined : new EncodedHeaders(`{${members}}`, contentBytes);
  }

  private constructor(text: string, contentBytes: number) {
    this.text = text;
    this.contentBytes = contentBytes;
  }
}

/** `undefined` unless `text` is what a writer could have stored. */
export function decodeHeaders(text: string): Record<string, string> | undefined {
  let headers: unknown;
  try {
    // Unlike an assignment, this makes `__proto__` a property like any other.
    headers = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (typeof headers !== "object" || headers === null || Array.isArray(headers)) return undefined;
  const values = Object.values(headers);
  const areStrings = values.length > 0 && values.every((value) => typeof value === "string");
  return areStrings ? (headers as Record<string, string>) : undefined;
}

function kindOf(value: unknown): string {
  const isBuiltIn = typeof value === "object" && value !== null && !Array.isArray(value);
  return isBuiltIn ? Object.prototype.toString.call(value) : describeValue(value);
}

function tooLarge(): LogError {
  return new LogError(
    "LOG_TOO_LARGE",
    `A record's headers may take ${MAX_HEADER_BYTES} bytes, names and values together. Put the rest in its value.`,
  );
}
