import { join, resolve } from "node:path";
import { isUint8Array } from "node:util/types";
import {
  checkInteger,
  checkKeys,
  describeValue,
  emitWarning,
  isLogError,
  LogError,
} from "@log/errors";
import { type FileSystem, nodeFs, Pacer } from "@log/fs";
import { Job } from "./job.js";
import { DamagedTable, isTableFile, sizeBytesOf } from "./page.js";
import { search } from "./search.js";
import { LIST_FILE } from "./table-list.js";
import { Tables } from "./tables.js";
import type {
  Context,
  Found,
  Key,
  KeyedRecord,
  KeyIndexOptions,
  KeyRange,
  KeySource,
} from "./types.js";
import { SAVE_COUNT, Upkeep } from "./upkeep.js";

/** With this many entries in memory, 14 MiB of them, an index takes no more until they are saved. */
const MAX_MEMORY_COUNT = 2 ** 19;
/** It stops reading its source sooner, since it cannot tell how many records the next run has. */
const MAX_READ_COUNT = 450_000;
/** After so many offsets, a read-only index looks whether the writer's files have them. */
const RELOAD_OFFSETS = 4096;

/**
 * From a key to its offsets, in files in one directory, with one writer and any number of readers.
 * It is a cache of its source: what is missing, stale or damaged is read from there again.
 */
export class KeyIndex<Item extends KeyedRecord = KeyedRecord> {
  readonly #context: Context<Item>;
  readonly #tables: Tables;
  readonly #upkeep: Upkeep | undefined;
  readonly #catchingUp: Job;
  readonly #onError: (error: LogError) => void;
  /** The end of the source when the list was last looked at. */
  #loadedAtOffset = 0;
  #lastComplaint = "";
  #closing: Promise<void> | undefined;

  /** Opens the index in `dir`, which must exist. It reads the list of its tables, and one record. */
  static async open<Item extends KeyedRecord>(
    dir: string,
    source: KeySource<Item>,
    options: KeyIndexOptions = {},
  ): Promise<KeyIndex<Item>> {
    checkArguments(dir, source, options);
    const index = new KeyIndex(resolve(dir), source, options);
    await index.#load();
    await index.#upkeep?.sweep();
    return index;
  }

  /** Deletes the index in `dir`, for good. No writer may have it open. */
  static async remove(dir: string, { fs = nodeFs() }: { fs?: FileSystem } = {}): Promise<void> {
    const files = fs.list(dir).filter((file) => file === LIST_FILE || isTableFile(file));
    for (const file of files) await fs.remove(join(dir, file));
    if (files.length > 0) await fs.syncDirectory(dir);
  }

  private constructor(dir: string, source: KeySource<Item>, options: KeyIndexOptions) {
    const pacer = new Pacer();
    const { fs = nodeFs(), pause = () => pacer.pause(), onError = emitWarning } = options;
    const report = (error: unknown) => this.#report(error);
    this.#context = { dir, fs, source, pause };
    this.#onError = onError;
    this.#tables = new Tables(this.#context);
    this.#upkeep = options.readOnly ? undefined : new Upkeep(this.#context, this.#tables, report);
    this.#catchingUp = new Job(() => this.#readSource(), report);
  }

  /** It knows every record below this offset. Finding damage sets it back. */
  get nextOffset(): number {
    return this.#tables.memory.to;
  }

  /** Of its files. */
  get sizeBytes(): number {
    return this.#tables.files.reduce((sum, table) => sum + sizeBytesOf(table), 0);
  }

  /**
   * Tells of all the records in `[from, to)`, which saves reading them. They may be ahead of the
   * source's `nextOffset`. An index that is behind, or out of room, leaves them for `catchUp`.
   */
  add(records: readonly KeyedRecord[], from: number, to: number): void {
    const { memory, hasher } = this.#tables;
    const { count } = memory;
    if (from !== memory.to || count + records.length > MAX_MEMORY_COUNT) return;
    memory.addAll(hasher, records, to);
    if (count < SAVE_COUNT && memory.count >= SAVE_COUNT) void this.save();
  }

  /** Takes back what was added from `offset` on, which may not be below the source's `nextOffset`. */
  truncate(offset: number): void {
    const { memory } = this.#tables;
    if (offset < memory.to) this.#tables.memory = memory.slice(memory.from, offset);
  }

  /**
   * Reads the source, in slices, until it knows all below `offset`. Resolves to false if it cannot:
   * the source fails, or its memory is full and it cannot write.
   */
  async catchUp(offset: number = this.#context.source.nextOffset): Promise<boolean> {
    while (this.nextOffset < offset && this.#closing === undefined) {
      const { generation } = this.#tables;
      const before = this.nextOffset;
      const hasWorked = await this.#catchingUp.run();
      const hasMoved = this.nextOffset > before || this.#tables.generation !== generation;
      if (!hasWorked || !hasMoved) break;
    }
    return this.nextOffset >= offset;
  }

  /**
   * One short step of a search, which may find nothing and not be the last. It gets nowhere outside
   * what the index knows, that is, from `nextOffset` on.
   */
  find(key: Key, range: KeyRange): Found<Item> {
    const { from, to, reverse, limit } = range;
    const { nextOffset } = this;
    if (this.#closing !== undefined) throw this.#closed();
    try {
      if (reverse ? to <= nextOffset : from < nextOffset) {
        const known = to <= nextOffset ? range : { from, to: nextOffset, reverse, limit };
        return search(this.#tables, this.#context.source, key, known);
      }
    } catch (error) {
      if (!(error instanceof DamagedTable)) throw error;
      this.#report(error);
    }
    return { records: [], offset: reverse ? to : from };
  }

  /** The records of `key`, by default all, oldest first. `LOG_IO` if the index cannot catch up. */
  async *records(key: Key, range: Partial<KeyRange> = {}): AsyncGenerator<Item, void> {
    if (typeof key !== "string" && !isUint8Array(key)) {
      throw invalid(`A key must be a Uint8Array or a string, not ${describeValue(key)}.`);
    }
    checkKeys("records", range, ["from", "to", "reverse", "limit"]);
    for (const name of ["from", "to", "limit"] as const) checkInteger(name, range[name] ?? 0);
    const { source, pause, dir } = this.#context;
    const { from = source.firstOffset, reverse = false, limit = Infinity } = range;
    const left = { from, to: Math.min(range.to ?? Infinity, source.nextOffset), reverse, limit };
    while (left.from < left.to && left.limit > 0) {
      if (!(await this.catchUp(left.to)) && this.#closing === undefined) {
        const message = `The key index in ${dir} cannot get past offset ${this.nextOffset}.`;
        throw new LogError("LOG_IO", `${message} ${this.#lastComplaint}`.trim());
      }
      const { records, offset } = this.find(key, left);
      left[reverse ? "to" : "from"] = offset;
      left.limit -= records.length;
      yield* records;
      await pause();
    }
  }

  /** Writes what it has in memory, so that the next open need not read it. A failure goes to `onError`. */
  async save(): Promise<void> {
    if (this.#closing === undefined) await this.#upkeep?.saving.run();
  }

  /** Call it when the source has lost or rewritten records. It drops their entries, if they are many. */
  async tidy(): Promise<void> {
    if (this.#closing === undefined) await this.#upkeep?.tidying.run();
  }

  /** Saves, and lets go of its files. Safe to call twice. */
  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    const upkeep = this.#upkeep;
    if (upkeep !== undefined) upkeep.isClosing = true;
    await this.#catchingUp.idle();
    await upkeep?.saving.run();
    await upkeep?.tidying.idle();
    this.#tables.clear();
  }

  async #load(): Promise<void> {
    await this.#tables.load(() => this.#closing !== undefined);
    this.#loadedAtOffset = this.#context.source.nextOffset;
  }

  async #readSource(): Promise<void> {
    const { source, pause } = this.#context;
    const tables = this.#tables;
    const saving = this.#upkeep?.saving;
    const goal = source.nextOffset;
    const isFarBehind = goal - Math.min(this.#loadedAtOffset, this.nextOffset) > RELOAD_OFFSETS;
    if (saving === undefined && isFarBehind) await this.#load();
    while (this.nextOffset < goal && this.#closing === undefined) {
      if (this.nextOffset < source.firstOffset) tables.clear();
      if (this.nextOffset >= goal || tables.memory.count >= MAX_READ_COUNT) break;
      tables.memory.addRun(tables.hasher, source, this.nextOffset);
      await pause();
      await this.#saveIfFull();
    }
    await this.#saveIfFull();
  }

  /** After a failure, only `save` tries again. Else each search would wait for a try. */
  #saveIfFull(): Promise<unknown> | undefined {
    const saving = this.#upkeep?.saving;
    return this.#tables.memory.count < SAVE_COUNT || saving?.hasFailed ? undefined : saving?.run();
  }

  #report(cause: unknown): void {
    const { dir } = this.#context;
    const reason = cause instanceof Error ? cause.message : String(cause);
    let error = new LogError(
      isLogError(cause, "LOG_CORRUPT") ? "LOG_CORRUPT" : "LOG_IO",
      `The key index in ${dir} could not be kept up to date, which makes it slower. ${reason}`,
      { cause },
    );
    if (cause instanceof DamagedTable) {
      this.#tables.giveUp(cause.listing);
      error = new LogError("LOG_IO", `In ${dir}, ${reason}. It is rebuilt.`, {
        cause: cause.cause,
      });
    }
    if (error.message !== this.#lastComplaint) this.#onError(error);
    this.#lastComplaint = error.message;
  }

  #closed(): LogError {
    return new LogError("LOG_CLOSED", `The key index in ${this.#context.dir} is closed.`);
  }
}

function checkArguments(dir: unknown, source: Partial<KeySource>, options: KeyIndexOptions): void {
  if (typeof dir !== "string" || dir === "") {
    throw invalid(`A key index needs the path of a directory, not ${describeValue(dir)}.`);
  }
  for (const method of ["read", "scan", "fingerprint"] as const) {
    if (typeof source?.[method] !== "function")
      throw invalid(`The source has no method ${method}.`);
  }
  checkKeys("a key index", options, ["fs", "readOnly", "pause", "onError"]);
}

function invalid(message: string): LogError {
  return new LogError("LOG_INVALID_ARGUMENT", message);
}
