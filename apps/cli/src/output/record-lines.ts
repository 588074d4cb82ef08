import { type AnyRecord, recordToJson } from "../json-record.js";
import { escapeBytes, escapeJson } from "./escape.js";

const LF = 0x0a;

/** One line for each record, all in one piece so that they take one write. */
export function linesFor(records: AnyRecord[], isJson: boolean, isTerminal: boolean) {
  if (isJson) {
    const json = records.map((record) => `${recordToJson(record)}\n`).join("");
    return isTerminal ? escapeJson(json) : json;
  }
  if (!isTerminal) return joinValues(records);
  return records.map(({ value }) => (value ? `${escapeBytes(value)}\n` : "\n")).join("");
}

function joinValues(records: AnyRecord[]): Buffer {
  let sizeBytes = records.length;
  for (const { value } of records) sizeBytes += value?.length ?? 0;
  const lines = Buffer.allocUnsafe(sizeBytes);
  let position = 0;
  for (const { value } of records) {
    if (value !== undefined) {
      lines.set(value, position);
      position += value.length;
    }
    lines[position++] = LF;
  }
  return lines;
}
