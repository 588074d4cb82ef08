// Turns files as people have them into plain bytes. It goes by content, so pipes work as files do.
import { BadInput } from "./bad-input.js";
import { fromCodePage, noticingUtf8 } from "./encoding/code-page.js";
import { fromUtf16 } from "./encoding/utf16.js";
import { GZIP_MAGIC, gunzip } from "./gunzip.js";
import type { Chunks } from "./sources.js";

const HEAD_BYTES = 16;

/** Stored as lines, these would be rubbish. */
const UNREADABLE = [
  { magic: GZIP_MAGIC, what: "compressed with gzip twice", tool: "gzip -dc" },
  { magic: "\xfd7zXZ\0", what: "compressed with xz", tool: "xz -dc" },
  { magic: "\x28\xb5\x2f\xfd", what: "compressed with zstd", tool: "zstd -dc" },
  { magic: "BZh91AY&SY", what: "compressed with bzip2", tool: "bzip2 -dc" },
  { magic: "PK\x03\x04", what: "in a zip archive", tool: "funzip" },
  { magic: "\xff\xfe\0\0", what: "in UTF-32", tool: "iconv -f UTF-32 -t UTF-8" },
  { magic: "\0\0\xfe\xff", what: "in UTF-32", tool: "iconv -f UTF-32 -t UTF-8" },
];

// With no mark: eight Latin characters, or a whole line of fewer, with a zero byte in each.
const UNMARKED_UTF16LE = /^(?:[\t\n\r -\xff]\0){8}|^(?:[\t\n\r -\xff]\0)+\n\0/;
const UNMARKED_UTF16BE = /^(?:\0[\t\n\r -\xff]){8}|^(?:\0[\t\n\r -\xff])+\0\n/;

export interface DecodeOptions {
  /** Of input that does not show its own. By default its bytes stay as they are. */
  encoding: string | undefined;
  /** Other bytes follow the gzip data, and are left out. */
  onJunk(): void;
  /** All that was converted from a code page would have been valid as UTF-8. */
  onUtf8(): void;
}

/** Undoes gzip, UTF-16 and the given encoding, and drops a byte-order mark. */
export function decode(
  chunks: Chunks,
  { encoding = "utf-8", onJunk, onUtf8 }: DecodeOptions,
): Chunks {
  const plain = byHead(chunks, (head, from) =>
    head.startsWith(GZIP_MAGIC) ? gunzip(from(0), onJunk) : from(0),
  );
  return byHead(plain, (head, from) => {
    refuseUnreadable(head);
    if (head.startsWith("\xef\xbb\xbf")) return from(3);
    if (head.startsWith("\xff\xfe")) return fromUtf16(from(2), "le");
    if (head.startsWith("\xfe\xff")) return fromUtf16(from(2), "be");
    if (encoding === "utf-16le") return fromUtf16(from(0), "le");
    if (encoding === "utf-16be") return fromUtf16(from(0), "be");
    if (UNMARKED_UTF16LE.test(head)) return fromUtf16(from(0), "le");
    if (UNMARKED_UTF16BE.test(head)) return fromUtf16(from(0), "be");
    return encoding === "utf-8" ? from(0) : fromCodePage(noticingUtf8(from(0), onUtf8), encoding);
  });
}

function refuseUnreadable(head: string): void {
  // The digit is bzip2's block size.
  const start = head.replace(/^BZh\d/, "BZh9");
  const found = UNREADABLE.find(({ magic }) => start.startsWith(magic));
  if (found === undefined) return;
  throw new BadInput(`is ${found.what}. Pipe it through ${found.tool}, or use --raw.`);
}

/** Shows `choose` the first bytes, one character each, however they were split into chunks. */
async function* byHead(
  chunks: Chunks,
  choose: (head: string, from: (position: number) => Chunks) => Chunks,
): Chunks {
  const iterator = chunks[Symbol.asyncIterator]();
  let first: Buffer = Buffer.alloc(0);
  while (!isEnough(first)) {
    const { done, value } = await iterator.next();
    if (done) break;
    first = Buffer.concat([first, value]);
  }
  yield* choose(first.toString("latin1", 0, HEAD_BYTES), async function* (position) {
    yield first.subarray(position);
    yield* { [Symbol.asyncIterator]: () => iterator };
  });
}

/** A slow pipe's first line must not wait for its second, so a whole line is enough. */
function isEnough(first: Buffer): boolean {
  if (first.length >= HEAD_BYTES) return true;
  const mayBeHalfACharacter = first.includes(0) && first.length % 2 === 1;
  return first.includes("\n") && !mayBeHalfACharacter;
}
