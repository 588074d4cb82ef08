import { formatBytes } from "../output/format.js";
import { BadInput } from "./bad-input.js";
import { ARRAY_ADVICE, opensArray } from "./json-array.js";
import type { Chunks } from "./sources.js";

const LF = 0x0a;
const CR = 0x0d;
/** A line costs memory however short it is. */
const MAX_BATCH_LINES = 4096;

export interface LineRules {
  maxLineBytes: number;
  /** A batch ends with the line that takes it to this size. */
  batchBytes: number;
  keepsCarriageReturns: boolean;
}

export interface Batch {
  lines: Buffer[];
  /** The same in one piece, with the line endings. */
  text: Buffer;
}

/** Splits at line feeds. No whole line waits for a later chunk, and none is lost to a later fault. */
export async function* linesOf(chunks: Chunks, rules: LineRules): AsyncIterable<Batch> {
  let unfinished: Buffer[] = [];
  let unfinishedBytes = 0;
  let hasLineFeed = false;
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      yield* split(Buffer.concat([...unfinished, chunk.subarray(0, end)]), rules);
      unfinished = [];
      unfinishedBytes = 0;
      hasLineFeed = true;
    }
    unfinished.push(chunk.subarray(end));
    unfinishedBytes += chunk.length - end;
    // The one byte more may be the first half of a CRLF.
    if (unfinishedBytes > rules.maxLineBytes + 1) throw tooLong(Buffer.concat(unfinished), rules);
  }
  const last = Buffer.concat(unfinished);
  // A lone CR is content, as in a progress bar, unless it is evidently how this input ends lines.
  if (!hasLineFeed && last.at(-1) === CR && !rules.keepsCarriageReturns) {
    yield* split(Buffer.from(last.map((byte) => (byte === CR ? LF : byte))), rules);
  } else if (last.length > rules.maxLineBytes) {
    throw tooLong(last, rules);
  } else if (last.length > 0) {
    yield { lines: [last], text: last };
  }
}

/** `text` ends in a line feed. */
function* split(text: Buffer, rules: LineRules): Iterable<Batch> {
  for (let start = 0; start < text.length; ) {
    const lines: Buffer[] = [];
    const batchStart = start;
    const batchEnd = Math.min(text.length, start + rules.batchBytes);
    while (start < batchEnd && lines.length < MAX_BATCH_LINES) {
      const feed = text.indexOf(LF, start);
      const end = text[feed - 1] === CR && !rules.keepsCarriageReturns ? feed - 1 : feed;
      if (end - start > rules.maxLineBytes) break;
      lines.push(text.subarray(start, end));
      start = feed + 1;
    }
    if (lines.length === 0) throw tooLong(text.subarray(start), rules);
    yield { lines, text: text.subarray(batchStart, start) };
  }
}

function tooLong(line: Buffer, { maxLineBytes }: LineRules): BadInput {
  const problem = `is longer than ${formatBytes(maxLineBytes)}. Raise --max-record-size.`;
  const hint = opensArray(line) ? ` It looks like a JSON array, ${ARRAY_ADVICE}` : "";
  return new BadInput(problem + hint);
}
