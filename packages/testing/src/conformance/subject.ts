import assert from "node:assert/strict";
import type { Index, IndexContext, IndexFactory } from "@log/index";
import { WatchedFs } from "./watched-fs.js";

/** A record of the imagined store. */
export interface Placed {
  readonly offset: number;
  readonly position: number;
}

/** An open index, driven as a segment drives it, beside the truth that it must agree with. */
export class Subject {
  readonly index: Index;
  records: Placed[];
  readonly #baseOffset: number;
  readonly #watched: WatchedFs;
  #isClosed = false;

  /** `records` are what the store holds already. */
  constructor(factory: IndexFactory, context: IndexContext, records: readonly Placed[]) {
    this.records = [...records];
    this.#baseOffset = context.baseOffset;
    this.#watched = new WatchedFs(context.fs, context.path, context.readOnly);
    this.index = factory.open({ ...context, fs: this.#watched.fs });
  }

  get endOffset(): number {
    return (this.records.at(-1)?.offset ?? this.#baseOffset - 1) + 1;
  }

  add(records: readonly Placed[]): void {
    for (const record of records) {
      this.records.push(record);
      this.#tell(record);
    }
  }

  truncate(offset: number): void {
    const limit = Math.min(this.index.nextOffset, offset);
    this.index.truncate(offset);
    this.records = this.records.filter((record) => record.offset < offset);
    this.catchUp(limit, `truncate(${offset})`);
  }

  /** Checks that it claims no more than it can know, then adds what it has forgotten. */
  catchUp(limit: number, after: string): void {
    const { nextOffset } = this.index;
    assert.ok(
      Number.isInteger(nextOffset) && nextOffset >= this.#baseOffset && nextOffset <= limit,
      `After ${after}, nextOffset is ${nextOffset}. It must be from ${this.#baseOffset} to ${limit}.`,
    );
    this.check();
    for (const record of this.records) if (record.offset >= nextOffset) this.#tell(record);
  }

  /** Looks up every record, its neighbours, and both ends. */
  check(): void {
    const firstAt = new Map(this.records.toReversed().map((one) => [one.position, one.offset]));
    const near = this.records.flatMap(({ offset }) => [offset - 1, offset, offset + 1]);
    for (const offset of new Set([this.#baseOffset, ...near, this.endOffset + 1000])) {
      if (offset < this.#baseOffset || !Number.isSafeInteger(offset)) continue;
      const position = this.index.find(offset);
      if (position === undefined) continue;
      const owner = firstAt.get(position);
      if (owner !== undefined && owner <= offset) continue;
      const whose = owner === undefined ? "no record's" : `that of the later offset ${owner}`;
      assert.fail(`find(${offset}) gave the position ${position}, which is ${whose}.`);
    }
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.index.close();
    const [breach] = this.#watched.breaches;
    assert.ok(breach === undefined, breach);
    assert.ok(this.#watched.held.size === 0, "It still holds a file or a mapping after close().");
  }

  #tell({ offset, position }: Placed): void {
    this.index.add(offset, position);
    const { nextOffset } = this.index;
    if (nextOffset === offset + 1) return;
    assert.fail(`After add(${offset}, ${position}), nextOffset is ${nextOffset}.`);
  }
}
