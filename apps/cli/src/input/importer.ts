import { constants, isUtf8 } from "node:buffer";
import { LogError } from "@log/log";
import type { Context } from "../context.js";
import { Failure, failureOf } from "../failure.js";
import { type Bound, type NewRecord, parseJsonLine } from "../json-record.js";
import { counted, formatBytes } from "../output/format.js";
import type { Writer } from "../write/writer.js";
import { BadInput } from "./bad-input.js";
import { behind, CopyBounds } from "./copy-bounds.js";
import { decode } from "./decode.js";
import { notValid } from "./encoding/code-page.js";
import { headerBytesOf, MAX_HEADER_BYTES } from "./headers.js";
import { isBlank } from "./json.js";
import { ArrayDetector } from "./json-array.js";
import { keyOf } from "./key-field.js";
import { type Batch, type LineRules, linesOf } from "./lines.js";
import { type Chunks, chunksOf, type Source } from "./sources.js";
import { Warnings } from "./warnings.js";

const BATCH_BYTES = 128 * 1024;
/** JSON spells a control character in six bytes. */
const JSON_GROWTH = 6;
const JSON_FRAMING_BYTES = 1024;
/** The quotes, colon, comma and spaces round a header, whose name may be a single byte. */
const HEADER_FRAMING_BYTES = 8;

export interface ImportFlags {
  raw?: boolean;
  json?: boolean;
  renumber?: boolean;
  key?: string;
  encoding?: string;
  maxRecordSize: number;
  segmentSize?: number;
}

/** Appends the lines of sources to a log. At a bad line, all before it are stored and none after. */
export class Importer {
  storedCount = 0;
  readBytes = 0;
  readonly #writer: Writer<Buffer | undefined>;
  readonly #flags: ImportFlags;
  readonly #signal: AbortSignal;
  readonly #bounds: CopyBounds;
  readonly #warnings: Warnings;
  /** Of the first line of the current source that has not been dealt with. */
  #lineNumber = 1;
  /** How many lines from there on went to a shared log's holder that never answered. */
  #doubtfulCount = 0;

  constructor(writer: Writer<Buffer | undefined>, flags: ImportFlags, { signal, stderr }: Context) {
    this.#writer = writer;
    this.#flags = flags;
    this.#signal = signal;
    this.#bounds = new CopyBounds(writer, flags.renumber === true);
    this.#warnings = new Warnings(stderr);
  }

  async import(sources: Source[]): Promise<void> {
    for (const source of sources) await this.#importOne(source);
    this.#bounds.checkComplete();
  }

  async #importOne(source: Source): Promise<void> {
    const { raw, encoding } = this.#flags;
    const found = new Set<"junk" | "UTF-8">();
    const chunks = this.#counted(chunksOf(source, this.#signal));
    const onJunk = () => found.add("junk");
    const onUtf8 = () => found.add("UTF-8");
    const arrays = new ArrayDetector();
    this.#lineNumber = 1;
    try {
      const text = raw ? chunks : decode(chunks, { encoding, onJunk, onUtf8 });
      for await (const batch of linesOf(text, lineRules(this.#flags))) {
        this.#signal.throwIfAborted();
        await this.#writer.use(() =>
          raw ? this.#storePlain(batch.lines) : this.#storeText(batch, source),
        );
        arrays.see(batch.lines);
      }
    } catch (error) {
      if (error instanceof BadInput) {
        throw new Failure(`Line ${this.#lineNumber} of ${source.name} ${error.message}`);
      }
      const { message, exitCode } = failureOf(error);
      throw new Failure(`${message} ${this.#describeEnd(source)}`, exitCode);
    }
    if (found.has("UTF-8") && encoding) await this.#warnings.convertedUtf8(source.name, encoding);
    if (!raw && arrays.isArray) await this.#warnings.array(source.name);
    if (!found.has("junk")) return;
    const lines = counted(this.#lineNumber - 1, "line");
    throw new Failure(
      `Other bytes lie past the end of the gzip data in ${source.name}, after its ${lines}.`,
    );
  }

  #describeEnd({ name }: Source): string {
    const first = this.#lineNumber;
    if (this.#doubtfulCount === 0) return `The first line not stored is line ${first} of ${name}.`;
    const last = first + this.#doubtfulCount - 1;
    return last === first
      ? `Line ${first} of ${name} is in doubt, and no later one is stored.`
      : `Lines ${first} to ${last} of ${name} are in doubt, all or none, and no later one is stored.`;
  }

  /** What is not UTF-8 is kept with a warning, unless an encoding was named: then it is an error. */
  async #storeText({ lines, text }: Batch, source: Source): Promise<void> {
    const { json, key, encoding } = this.#flags;
    const store = (some: Buffer[]) =>
      json || key !== undefined ? this.#storeParsed(some) : this.#storePlain(some);
    if (isUtf8(text)) return store(lines);
    const badAt = lines.findIndex((line) => !isUtf8(line));
    const badNumber = this.#lineNumber + badAt;
    if (encoding !== undefined) {
      await store(lines.slice(0, badAt));
      throw notValid("UTF-8");
    }
    try {
      await store(lines);
    } finally {
      // A later line of the batch may have failed, with this one stored.
      if (this.#lineNumber > badNumber) await this.#warnings.notUtf8(source.name, badNumber);
    }
  }

  async *#counted(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      this.readBytes += chunk.length;
      yield chunk;
    }
  }

  async #storePlain(lines: Buffer[]): Promise<void> {
    await this.#answerTo(this.#writer.log.appendBatch(lines), lines.length);
    this.storedCount += lines.length;
    this.#lineNumber += lines.length;
  }

  async #storeParsed(lines: Buffer[]): Promise<void> {
    const firstNumber = this.#lineNumber;
    for (let rest = lines; rest.length > 0; rest = lines.slice(this.#lineNumber - firstNumber)) {
      const bound = await this.#storeUpToBound(rest);
      if (bound === undefined) return;
      await this.#bounds.apply(bound);
      this.#lineNumber++;
    }
  }

  async #storeUpToBound(lines: Buffer[]): Promise<Bound | undefined> {
    const records: NewRecord[] = [];
    let nextOffset = this.#writer.log.nextOffset;
    let goodCount = 0;
    try {
      for (const line of lines) {
        const record = this.#parse(line);
        if (record !== undefined) {
          if ("bound" in record) return record;
          this.#check(record, nextOffset);
          records.push(record);
          nextOffset = (record.offset ?? nextOffset) + 1;
        }
        goodCount++;
      }
      return undefined;
    } finally {
      await this.#storeRecords(records, goodCount);
    }
  }

  async #storeRecords(records: NewRecord[], lineCount: number): Promise<void> {
    const { lacksStart } = this.#bounds;
    const offset = await this.#answerTo(this.#writer.log.appendRecords(records), lineCount);
    this.storedCount += records.length;
    this.#lineNumber += lineCount;
    // The copy of a trimmed log begins where that does.
    if (lacksStart) await this.#bounds.startAt(offset);
  }

  async #answerTo(append: Promise<number>, lineCount: number): Promise<number> {
    try {
      return await append;
    } catch (error) {
      const isUnsure =
        this.#writer.isShared && error instanceof LogError && error.code === "LOG_IO";
      if (isUnsure) this.#doubtfulCount = lineCount;
      throw error;
    }
  }

  #parse(line: Buffer): NewRecord | Bound | undefined {
    const { key, renumber } = this.#flags;
    if (key !== undefined)
      return { value: line, key: isBlank(line) ? undefined : keyOf(line, key) };
    if (isBlank(line)) return undefined;
    const parsed = parseJsonLine(line);
    return renumber && !("bound" in parsed) ? { ...parsed, offset: undefined } : parsed;
  }

  /** The log would refuse these too, but the whole batch with them, and without the line. */
  #check({ offset, key, headers, value }: NewRecord, nextOffset: number): void {
    const { maxRecordSize } = this.#flags;
    if ((key?.length ?? 0) + headerBytesOf(headers) + (value?.length ?? 0) > maxRecordSize) {
      const limit = formatBytes(maxRecordSize);
      throw new BadInput(`makes a record of more than ${limit}. Raise --max-record-size.`);
    }
    if (offset !== undefined && offset < nextOffset) throw behind(`offset ${offset}`, nextOffset);
  }
}

function lineRules({ raw, json, maxRecordSize, segmentSize = Infinity }: ImportFlags): LineRules {
  const maxHeaderCount = Math.min(maxRecordSize, MAX_HEADER_BYTES);
  const maxJsonBytes =
    JSON_GROWTH * maxRecordSize + HEADER_FRAMING_BYTES * maxHeaderCount + JSON_FRAMING_BYTES;
  return {
    maxLineBytes: json ? Math.min(maxJsonBytes, constants.MAX_STRING_LENGTH) : maxRecordSize,
    // A batch is never split between segments, so several must fit in one.
    batchBytes: Math.min(BATCH_BYTES, segmentSize / 4),
    keepsCarriageReturns: raw === true,
  };
}
