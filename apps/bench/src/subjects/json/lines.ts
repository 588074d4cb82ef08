import fs from "node:fs";
import { join } from "node:path";
import type { KeyedEvent } from "../../work/events.js";
import type { JsonDriver, JsonHandle } from "./subject.js";

/** Far more than a line, and small enough that its text is not allocated as a large object. */
const READ_BYTES = 64 * 1024;
const NEWLINE = 0x0a;

function scanOf(fd: number): JsonHandle["scan"] {
  const bytes = Buffer.allocUnsafeSlow(READ_BYTES);
  return (count, visit) => {
    for (let position = 0, left = count; left > 0; ) {
      const sizeBytes = fs.readSync(fd, bytes, 0, READ_BYTES, position);
      const end = bytes.subarray(0, sizeBytes).lastIndexOf(NEWLINE);
      if (end === -1) return;
      const lines = bytes.toString("utf8", 0, end).split("\n", left);
      for (const line of lines) {
        const { key, value }: KeyedEvent = JSON.parse(line);
        visit(key, value);
      }
      left -= lines.length;
      position += end + 1;
    }
  };
}

/** A line of `{ key, value }` for each event, and one write for each batch. */
export const jsonLines: JsonDriver = {
  name: "file of JSON lines",
  subject: "bare",
  note: "no checksums, offsets or index; a crash can leave part of a batch",
  async open({ dir }) {
    const fd = fs.openSync(join(dir, "events.jsonl"), "a+");
    return {
      appendBatch(events) {
        let text = "";
        for (const event of events) text += `${JSON.stringify(event)}\n`;
        fs.writeSync(fd, text);
      },
      scan: scanOf(fd),
      close: () => fs.closeSync(fd),
    };
  },
};
