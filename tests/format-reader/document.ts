import assert from "node:assert/strict";
import { crc32 } from "node:zlib";

/** The version and the fields of a document. Only a manifest may have version 2. */
export function readDocument(kind, bytes) {
  const [first, second, padding] = bytes.toString().split("\n");
  const version = Number(first.split(" ")[2]);
  assert.ok(version === 1 || (version === 2 && kind === "manifest"));
  const lead = `@log ${kind} ${version} `;
  assert.equal(first, lead + crc32(`${lead}${second}\n`).toString(16).padStart(8, "0"));
  assert.match(padding, kind === "keys" ? /^$/ : /^ *$/);
  return { version, fields: JSON.parse(second) };
}
