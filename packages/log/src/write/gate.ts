import { LogError } from "@log/errors";
import type { NewRecord, Producer } from "@log/segment";
import { describe, invalid } from "../arguments/checks.js";
import { type KeyCondition, NO_TERMS, type Terms } from "../arguments/terms.js";
import { latest, newestOffsetNow } from "../keys/search.js";
import { Reader } from "../read/reader.js";
import { Queue } from "../support/queue.js";
import { ignore } from "../support/serial.js";
import { busy, costOfCopy } from "./admission.js";
import { type Batch, cloneBatch, cloneBytes, countOf, stamp } from "./batch.js";
import type { Writer } from "./writer.js";

interface Held {
  batch: Batch;
  terms: Terms;
  costBytes: number;
  resolve(outcome: Promise<number>): void;
  reject(error: unknown): void;
}

/**
 * Where every append comes in. It answers repeats, and judges what a call expects of keys. That is
 * nearly always known at once. When it is not, as while the key index is rebuilt, the call is held
 * here, and so are all after it, since offsets follow the order of the calls.
 */
export class Gate {
  heldBytes = 0;
  readonly #writer: Writer;
  readonly #held = new Queue<Held>();
  #last: Promise<unknown> | undefined;

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  /** Takes `batch` over, and has copied its contents when it returns. Throws or rejects. */
  append(batch: Batch, terms: Terms, nowMs: number): Promise<number> {
    const { failure, keyIndex, producers } = this.#writer;
    const { producer } = terms;
    if (failure !== undefined) throw failure;
    if (producer !== undefined) stamp(batch, producer);
    const lacksIndex = terms.keyConditions.length > 0 && keyIndex === undefined;
    // A repeat is stored already, so to refuse it for want of an index or of room would be untrue.
    const verdict = producer && (lacksIndex || this.#held.length > 0) && producers.judge(producer);
    if (typeof verdict === "number") return this.#repeat(producer as Producer, verdict, nowMs);
    if (lacksIndex) {
      throw invalid(
        "expectedKeyOffset needs the key index. Open the log with keyIndex: true, and a shared log so in every process.",
      );
    }
    const outcome = this.#held.length === 0 ? this.#pass(batch, terms, nowMs) : undefined;
    return outcome ?? this.#hold(batch, terms, nowMs);
  }

  appendOne(record: NewRecord, nowMs: number): Promise<number> {
    if (this.#held.length > 0) return this.append([record], NO_TERMS, nowMs);
    return this.#writer.appender.appendOne(record, nowMs);
  }

  /** Resolves once the appends that are held now are settled. `undefined` if there are none. */
  settled(): Promise<unknown> | undefined {
    return this.#held.length === 0 ? undefined : this.#last?.catch(ignore);
  }

  /**
   * Hands a call to the appender, or returns `undefined` if its terms cannot be judged at once.
   * @param found For each of its conditions, the key's newest offset, if those have been looked up.
   */
  #pass(batch: Batch, terms: Terms, nowMs: number, found?: (number | null)[]) {
    const writer = this.#writer;
    const { producer, keyConditions, expectedOffset } = terms;
    let verdict = producer && writer.producers.judge(producer);
    if (typeof verdict === "number") return this.#repeat(producer as Producer, verdict, nowMs);
    for (let at = 0; at < keyConditions.length && verdict === undefined; at++) {
      const condition = keyConditions[at] as KeyCondition;
      const offset = found
        ? found[at]
        : newestOffsetNow(writer, condition.key, writer.appender.admittedOffset);
      if (offset === undefined) return undefined;
      if (offset !== condition.offset) verdict = keyConflict(condition, offset);
    }
    return writer.appender.append(batch, expectedOffset, nowMs, verdict);
  }

  /** A repeat ends as its first call does, which may still be waiting. */
  async #repeat(producer: Producer, offset: number, nowMs: number): Promise<number> {
    const { appender, producers } = this.#writer;
    if (offset < appender.nextOffset) await appender.pacer.pause(nowMs);
    while (offset >= appender.nextOffset) {
      await appender.settled((error) => {
        // The failure may have been a later append's alone.
        if (producers.judge(producer) !== offset) throw error;
      });
    }
    return offset;
  }

  #hold(batch: Batch, terms: Terms, nowMs: number): Promise<number> {
    const { appender, settings } = this.#writer;
    // An empty batch is how a caller waits for room, so it needs none.
    const costBytes = countOf(batch) === 0 ? 0 : costOfCopy(batch);
    const pendingBytes = this.heldBytes + appender.pendingBytes;
    if (pendingBytes > 0 && costBytes > 0 && pendingBytes + costBytes > settings.maxPendingBytes) {
      return appender.refuse(busy(pendingBytes, costBytes, settings.maxPendingBytes), nowMs);
    }
    const keyConditions = terms.keyConditions.map((one) => ({ ...one, key: cloneBytes(one.key) }));
    const copy = { batch: cloneBatch(batch), terms: { ...terms, keyConditions }, costBytes };
    const outcome = new Promise<number>((resolve, reject) => {
      this.#held.push({ ...copy, resolve, reject });
    });
    this.heldBytes += costBytes;
    this.#last = outcome;
    if (this.#held.length === 1) void this.#release();
    return outcome;
  }

  /** Lets the held calls go, in order. It takes twice as many as come meanwhile, and so catches up. */
  async #release(): Promise<void> {
    const held = this.#held;
    let owedCount = 0;
    for (let call = held.first; call !== undefined; call = held.first) {
      const { batch, terms } = call;
      try {
        let outcome = this.#pass(batch, terms, Date.now());
        if (outcome === undefined) {
          const found = await this.#lookUp(terms.keyConditions);
          outcome = this.#pass(batch, terms, Date.now(), found) as Promise<number>;
        }
        call.resolve(outcome);
      } catch (error) {
        call.reject(error);
      }
      const lengthBefore = held.length;
      const pause = --owedCount > 0 || lengthBefore === 1 ? undefined : this.#pause();
      if (pause !== undefined) owedCount = 2 * ((await pause) - lengthBefore);
      this.heldBytes -= call.costBytes;
      held.dropFirst();
    }
  }

  /** Resolves to how many are held by then. */
  #pause(): Promise<number> | undefined {
    return this.#writer.appender.pacer.pause()?.then(() => this.#held.length);
  }

  /** Nothing is admitted meanwhile, so once the earlier appends have settled, the log stands still. */
  async #lookUp(conditions: readonly KeyCondition[]): Promise<(number | null)[]> {
    const writer = this.#writer;
    const { appender } = writer;
    while (appender.nextOffset < appender.admittedOffset) await appender.settled(ignore);
    if (writer.failure !== undefined) throw writer.failure;
    // A reader of its own, since appends are finished even when the handle is closing.
    const reader = new Reader(writer.settings, writer);
    const found: (number | null)[] = [];
    for (const { key } of conditions) {
      found.push((await latest(reader, key))?.offset ?? null);
      await writer.slice.pause();
    }
    return found;
  }
}

function keyConflict({ key, offset }: KeyCondition, found: number | null): LogError {
  const name = describe(Buffer.from(key.slice(0, 256)).toString());
  const expected = offset === null ? "no record" : `its newest record at offset ${offset}`;
  const actual = found === null ? "it has none" : `its newest is at offset ${found}`;
  return new LogError(
    "LOG_CONFLICT",
    `Expected the key ${name} to have ${expected}, but ${actual}. Read it again, and retry.`,
  );
}
