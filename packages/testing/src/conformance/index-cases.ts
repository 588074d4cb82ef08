import assert from "node:assert/strict";
import type { Bench } from "./bench.js";

/** Each case may leave its indexes open: they are closed, and checked for that, afterwards. */
export const INDEX_CASES: Record<string, (bench: Bench) => void> = {
  "has a name"({ factory }) {
    assert.ok(typeof factory.name === "string" && factory.name !== "", "It needs a name.");
  },

  "starts empty, at the base offset"(bench) {
    bench.open([], { baseOffset: 0 }).close();
    bench.open().index.flush();
  },

  "finds each offset, or an earlier one"(bench) {
    const subject = bench.open();
    for (const count of [1, 1, 10, 500]) bench.grow(subject, count).check();
  },

  "starts from offset 0"(bench) {
    bench.grow(bench.open([], { baseOffset: 0 }), 100).check();
  },

  "steps over gaps, one before the first record included"(bench) {
    const subject = bench.open();
    subject.add([{ offset: 1050, position: 140 }]);
    bench.grow(subject, 500, 40).check();
  },

  "takes offsets up to 2 ** 53 - 2 and positions up to 2 ** 32 - 1"(bench) {
    const context = { baseOffset: Number.MAX_SAFE_INTEGER - 4 };
    const subject = bench.open([], context);
    const positions = [140, 2 ** 31 - 1, 2 ** 31 + 9000, 2 ** 32 - 1];
    subject.add(positions.map((position, at) => ({ offset: context.baseOffset + at, position })));
    subject.check();
    subject.close();
    bench.open(subject.records, context).check();
  },

  "takes a gap of more than 2 ** 32 offsets"(bench) {
    const subject = bench.grow(bench.open(), 10);
    subject.add([{ offset: 2 ** 32 + 1003, position: 100_000 }]);
    bench.grow(subject, 10).check();
    subject.close();
    bench.open(subject.records).check();
  },

  "answers the same after a flush"(bench) {
    const subject = bench.open();
    for (const count of [1, 300, 0, 300]) {
      bench.grow(subject, count).index.flush();
      assert.equal(subject.index.nextOffset, subject.endOffset, "flush() moved nextOffset.");
      subject.check();
    }
  },

  "holds 20,000 records"(bench) {
    bench.open(bench.saved(20_000)).check();
  },

  "forgets what is truncated, flushed or not, and takes other records in its place"(bench) {
    const subject = bench.open();
    for (const flushes of [false, true]) {
      for (const dropped of [1, 2, 150]) {
        bench.grow(subject, 200);
        if (flushes) subject.index.flush();
        subject.truncate(subject.endOffset - dropped);
        bench.grow(subject, 50).check();
      }
    }
  },

  "truncates to nothing, within a gap, and past its end"(bench) {
    const subject = bench.grow(bench.open(), 100);
    subject.index.flush();
    subject.truncate(1000);
    subject.add([{ offset: 1005, position: 150 }]);
    subject.add([{ offset: 1020, position: 9000 }]);
    subject.truncate(1010);
    subject.truncate(5000);
    bench.grow(subject, 100).check();
  },

  "carries on after each reopen"(bench) {
    let records = bench.saved(300);
    for (const count of [0, 1, 300]) {
      const subject = bench.grow(bench.open(records), count, 3);
      subject.check();
      subject.close();
      records = subject.records;
    }
  },

  "truncates what it loaded from its file"(bench) {
    const subject = bench.open(bench.saved(300));
    subject.truncate(1100);
    bench.grow(subject, 300).index.flush();
    subject.check();
  },

  "carries on from a file that is behind the store, or gone"(bench) {
    const early = bench.saved(200);
    const stale = bench.readFile();
    const subject = bench.grow(bench.open(early), 200);
    subject.close();
    for (const bytes of [stale, undefined]) {
      bench.replaceFile(bytes);
      const reopened = bench.open(subject.records);
      reopened.check();
      reopened.close();
    }
  },

  "ignores the file of an earlier store of the same name"(bench) {
    bench.saved(300);
    bench.grow(bench.open([], { storeId: 7 }), 300).check();
  },

  "opens a damaged or foreign file, and can be rebuilt over it"(bench) {
    bench.saved(300);
    const whole = bench.readFile();
    const noise = (length: number) => Uint8Array.from({ length }, () => bench.random.below(256));
    const half = whole.subarray(0, whole.length >>> 1);
    const cut = [0, 1, half.length, whole.length - 1].map((end) => whole.subarray(0, end));
    const mixed = [noise(half.length), Buffer.alloc(4096)].map((end) => Buffer.concat([half, end]));
    for (const bytes of [...cut, ...mixed, noise(3000), Buffer.alloc(3000, 0xff)]) {
      bench.replaceFile(bytes);
      // Its answers may be wrong now. The segment notices that, and starts it afresh.
      const subject = bench.openUnchecked();
      subject.index.find(1200);
      subject.truncate(1000);
      bench.grow(subject, 100).index.flush();
      subject.check();
      subject.close();
    }
  },

  "changes no file when read-only, and works all the same"(bench) {
    bench.grow(bench.open([], { readOnly: true }), 100).close();
    const subject = bench.open(bench.saved(300), { readOnly: true });
    bench.grow(subject, 10_000).index.flush();
    subject.check();
    subject.truncate(1100);
    bench.grow(subject, 100).check();
  },

  "keeps its answers while a writer extends and rebuilds the file"(bench) {
    const writer = bench.grow(bench.open(), 300);
    writer.index.flush();
    const reader = bench.open(writer.records, { readOnly: true });
    bench.grow(writer, 300).index.flush();
    reader.add(writer.records.slice(300));
    reader.check();
    writer.truncate(1000);
    writer.add(reader.records.slice(0, 10));
    writer.index.flush();
    reader.check();
  },

  "agrees with a model through random adds, flushes and truncations"(bench) {
    const subject = bench.open();
    for (let step = 0; step < 150; step++) {
      bench.grow(subject, bench.random.below(40), bench.random.pick([0, 0, 5]));
      if (bench.random.chance(0.4)) subject.index.flush();
      if (bench.random.chance(0.3)) {
        subject.truncate(Math.max(1000, subject.endOffset - bench.random.below(200)));
      }
      subject.check();
    }
  },
};
