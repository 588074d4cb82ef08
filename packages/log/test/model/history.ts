import assert from "node:assert/strict";

/**
 * The model: every record ever appended, and what has been allowed or obliged to remove some.
 * Calls overlap, so it states bounds: what a reader may miss, and what it may no longer see.
 */
export class History {
  records = [];
  tailOffset = 0;
  batchEnds = new Set([0]);
  /** One past the last append that has resolved. */
  acknowledgedOffset = 0;
  /** The furthest trim that has been asked for, and the furthest that has resolved. */
  trim = { asked: 0, done: 0 };
  /** The appends that had a producer. */
  calls = [];
  #compactions = [];

  /** Turns shapes into the inputs of the next batch. */
  add(shapes, producer) {
    const inputs = shapes.map(({ gap, key, sizeBytes, isTombstone, timestamp, headerName }) => {
      const offset = this.tailOffset + gap;
      this.tailOffset = offset + 1;
      const text = `${offset} `.repeat(sizeBytes).slice(0, sizeBytes);
      const value = isTombstone && key !== undefined ? undefined : text;
      const headers = headerName === undefined ? undefined : { [headerName]: `${offset}\n` };
      return { offset, timestamp, key, value, headers };
    });
    this.records.push(...inputs);
    this.batchEnds.add(this.tailOffset);
    const [{ offset }] = inputs;
    if (producer !== undefined) this.calls.push({ producer, offset, endOffset: this.tailOffset });
    return inputs;
  }

  nextCallOf(id) {
    if (id === undefined) return undefined;
    return { id, sequence: this.calls.filter(({ producer }) => producer.id === id).length };
  }

  /** Returns the function to call when the compaction has ended. */
  beginCompaction(dropsTombstones) {
    const compaction = { dropsTombstones, mayReach: Number.POSITIVE_INFINITY, hasReached: 0 };
    const { tailOffset } = this;
    this.#compactions.push(compaction);
    return (isComplete) => {
      compaction.mayReach = this.tailOffset;
      if (isComplete) compaction.hasReached = tailOffset;
    };
  }

  /** What a read that begins now can count on. */
  now() {
    return this.#compactions.map((compaction) => ({ ...compaction }));
  }

  at(offset) {
    return this.records.find((record) => record.offset === offset);
  }

  /** All the records in the range, or those of `key`. */
  between(from, to, key?) {
    const records = this.records.filter(({ offset }) => offset >= from && offset < to);
    return key === undefined ? records : records.filter((record) => record.key === key);
  }

  isGone(record, start = this.#compactions) {
    return start.some((one) => this.#removes(one, one.hasReached, record));
  }

  mayBeGone(record) {
    return this.#compactions.some((one) => this.#removes(one, one.mayReach, record));
  }

  /** `found` must be a record as it was appended, and not one that was compacted before `start`. */
  checkRecord(found, start) {
    const { offset, timestamp, key, value, headers } = found;
    const record = this.at(offset);
    const texts = { key: key?.toString(), value: value?.toString() };
    assert.deepEqual({ offset, timestamp, headers, ...texts }, record);
    assert(!this.isGone(record, start), `offset ${offset} outlived a compaction`);
  }

  /** `found` must be the records of `[from, to)` in order, less those that may be gone. */
  checkRun(found, from, to, start, key?) {
    for (const record of found) this.checkRecord(record, start);
    const offsets = found.map(({ offset }) => offset);
    const due = this.between(from, to, key).filter(
      (one) => offsets.includes(one.offset) || !this.mayBeGone(one),
    );
    assert.deepEqual(
      offsets,
      due.map(({ offset }) => offset),
    );
  }

  /** In a log at rest, no key may have fallen back to an older value. */
  checkLastValues(found, to) {
    for (const [key, offset] of new Map(found.map((one) => [one.key?.toString(), one.offset]))) {
      if (key === undefined) continue;
      const newest = this.between(0, to).findLast((record) => record.key === key);
      assert.equal(offset, newest.offset, `the key "${key}" has an old value`);
    }
  }

  #removes({ dropsTombstones }, reach, { offset, key, value }) {
    if (key === undefined || offset >= reach) return false;
    if (dropsTombstones && value === undefined) return true;
    return this.between(offset + 1, reach).some((later) => later.key === key);
  }
}
