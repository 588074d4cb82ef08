import { isNativeError } from "node:util/types";
import { LogError } from "@log/errors";
import { describe, invalid } from "./arguments/checks.js";

/** Turns values into bytes and back. It never sees a tombstone, and its errors pass through. */
export interface Codec<T> {
  /** A string is stored as UTF-8. Bytes are copied, so the codec may reuse them. */
  encode(value: T): Uint8Array | string;
  /** The codec may keep `bytes`. */
  decode(bytes: Buffer): T;
}

/** Values are strings. */
export function utf8(): Codec<string> {
  return {
    encode(value) {
      if (typeof value === "string") return value;
      throw invalid(`The utf8 codec takes strings, not ${describe(value)}.`);
    },
    decode: decodeUtf8,
  };
}

/** Values are whatever `JSON.stringify` takes. Nothing checks that what is read is a `T`. */
export function json<T = unknown>(): Codec<T> {
  return {
    encode(value) {
      let text: string | undefined;
      try {
        text = JSON.stringify(value);
      } catch (cause) {
        throw failure("The value has no JSON form", cause);
      }
      if (text === undefined) throw invalid(`There is no JSON form of ${describe(value)}.`);
      return text;
    },
    decode: decodeJson as Codec<T>["decode"],
  };
}

/** Whether `decode` may be given a string in place of its bytes. Only our own may. */
export function takesText({ decode }: Pick<Codec<unknown>, "decode">): boolean {
  return decode === decodeUtf8 || decode === decodeJson;
}

function decodeUtf8(value: Buffer | string): string {
  return typeof value === "string" ? value : value.toString();
}

function decodeJson(value: Buffer | string): unknown {
  try {
    return JSON.parse(decodeUtf8(value));
  } catch (cause) {
    // The parser's own message would quote the record.
    const message = "Its value is not JSON. Open the log with the codec that wrote it.";
    throw new LogError("LOG_INVALID_ARGUMENT", message, { cause });
  }
}

function failure(problem: string, cause: unknown): LogError {
  const reason = isNativeError(cause) ? cause.message : String(cause);
  return new LogError("LOG_INVALID_ARGUMENT", `${problem}: ${reason}`, { cause });
}
