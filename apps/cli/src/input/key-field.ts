import { isUtf8 } from "node:buffer";
import { quote } from "../output/format.js";
import { BadInput } from "./bad-input.js";
import { bytesOfText, isObject, parseObject } from "./json.js";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.e+-]*)/gi;
/** Without this in the line, a safe integer prints just as it was written. */
const NOT_PLAIN_DIGITS = /\d[.eE]|-0/;

/**
 * The key in `field` of a JSON line. Two keys that differ in the input must differ in the log, or
 * compaction would drop one of the records.
 */
export function keyOf(line: Buffer, field: string): Buffer {
  const text = line.toString();
  let key = lookUp(parseObject(text), field);
  if (typeof key === "number" && (!Number.isSafeInteger(key) || NOT_PLAIN_DIGITS.test(text))) {
    // Parsing may have rounded it, as it does a 64-bit id, so take it as it was written.
    const quoted = text.replace(STRING_OR_NUMBER, (token, digits) =>
      digits ? `"${token}"` : token,
    );
    key = lookUp(parseObject(quoted), field);
  }
  if (key === undefined) throw new BadInput(`has no field ${quote(field)} to take the key from.`);
  if (typeof key === "object") {
    throw new BadInput(`needs a string, number or boolean in ${quote(field)}, as its key.`);
  }
  if (String(key).includes("\ufffd") && !isUtf8(line)) {
    throw new BadInput(
      `has a key in ${quote(field)} that is not UTF-8. Name its encoding with --encoding.`,
    );
  }
  return bytesOfText(String(key), "key");
}

/** "user.id" is the field of that very name if there is one, and otherwise "id" within "user". */
function lookUp(value: unknown, path: string): unknown {
  if (!isObject(value)) return undefined;
  if (Object.hasOwn(value, path)) return value[path];
  const dot = path.indexOf(".");
  if (dot === -1) return undefined;
  return lookUp(lookUp(value, path.slice(0, dot)), path.slice(dot + 1));
}
