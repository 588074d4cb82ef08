// Seeded mutations of every kind of file. Raw ones must never change a record. With the checksums
// made right again the records may be other ones, but the parsers behind must still hold.
import { Log, LogError, mmapIndex, repair, sparseIndex, verify } from "@log/log";
import { expect, test, vi } from "vitest";
import { intercept, randomInts, range, restore, snapshot } from "../../../../tests/files.js";
import { SEED, tempDir } from "../../../../tests/support.js";
import { sealDocuments, sealIndex, sealStore, sealTable } from "./forge.js";
import { fs, open } from "./support.js";

/** For each kind of file and of mutation. Set FUZZ_ROUNDS for a longer hunt. */
const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 16);
/** Far more than these logs of 3 KiB need, and far less than a mutated length would ask for. */
const MAX_ALLOCATED_BYTES = 64 << 20;
const MAX_STEPS = 20_000;

const show = ({ offset, timestamp, key, value, headers }) =>
  `${offset} ${timestamp} ${key?.toString("hex")} ${value?.toString("hex")} ${JSON.stringify(headers)}`;
/** Where the batches of a specimen begin. In format 2 they are the calls of one producer. */
const CALLS = [3, 11, 19, 27, 35];
const producerAt = (offset) => ({ id: "p", sequence: CALLS.indexOf(offset) });

/**
 * A sealed segment of plain blocks, and an active one of compressed blocks, partly unsynced. In
 * format 2 nothing is compressed, and the first segment is in the key index and its calls in the manifest.
 */
async function specimen(index, isFormat2) {
  const dir = tempDir();
  const termsAt = (from) => (isFormat2 ? { producer: producerAt(from) } : {});
  const batch = (from, value) =>
    range(0, 6).map((at) => ({
      offset: from + at + (at > 3 ? 2 : 0),
      timestamp: [5, 5, 300, -7, 2 ** 40, 2 ** 40][at],
      key: at % 2 ? `key ${from + at}` : undefined,
      value: at === 3 ? undefined : value.repeat(at),
      headers: isFormat2 && at % 3 === 0 ? { a: "", ü: `"${at}` } : undefined,
    }));
  const first = await open(dir, { index, initialOffset: 3, keyIndex: isFormat2 });
  for (const from of [3, 11, 19]) await first.appendRecords(batch(from, "ab"), termsAt(from));
  await first.compact();
  await (await first.consumer("c")).commit(12);
  await first.close();
  // With no timer, the sealed segment is not repacked.
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  for (const from of [27, 35]) {
    const log = await open(dir, { index, compression: isFormat2 ? undefined : "deflate" });
    await log.appendRecords(batch(from, isFormat2 ? "c" : "compressible "), termsAt(from));
    if (from === 27) await log.close();
  }
  vi.useRealTimers();
  const records = new Map();
  const reader = await open(dir, { readOnly: true });
  for await (const record of reader.records()) records.set(record.offset, show(record));
  return { files: snapshot(dir), records, syncedOffset: 35 };
}

const EXTREMES = [0, 1, 0x7f, 0x80, 0xff, 0xffff, 2 ** 30, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
const JSON_EXTREMES = [
  "0",
  "1",
  "139",
  "-1",
  "0.5",
  "1e15",
  "9007199254740991",
  "1e999",
  "null",
  '""',
  "[]",
];

function mutateBytes(bytes, from, to, below) {
  const at = from + below(to - from);
  const length = Math.min(1 + below(24), to - at);
  const word = Buffer.alloc(4);
  word.writeUInt32LE(EXTREMES[below(EXTREMES.length)]);
  const changes = [
    () => bytes.fill(bytes[at] ^ (1 << below(8)), at, at + 1),
    () => bytes.fill(bytes[at] + [1, 255][below(2)], at, at + 1),
    () => bytes.fill(below(256), at, at + 1),
    () => bytes.fill(word, at, Math.min(at + 4, to)),
    () => bytes.fill([0, 0xff][below(2)], at, at + length),
    () => bytes.fill(Buffer.from(bytes.subarray(below(bytes.length))), at, at + length),
    () => (below(2) ? bytes.subarray(0, at) : Buffer.concat([bytes, bytes.subarray(at)])),
  ];
  return changes[below(changes.length)]();
}

function mutateJson(bytes, from, below) {
  const text = bytes.toString("latin1");
  const values = [
    ...text.matchAll(/(?<=[,[])\d+/g),
    ...text.matchAll(/(?<=[:,[])-?\d+|(?<=:)"[^"]*"|\[[^[\]]*\]/g),
  ].filter(({ index }) => index >= from);
  const { index, 0: old } = values[below(values.length)];
  const value = below(2) ? JSON_EXTREMES[below(JSON_EXTREMES.length)] : `${below(50)}`;
  const changed = text.slice(0, index) + value + text.slice(index + old.length);
  return Buffer.from(changed, "latin1");
}

/** The ranges that `part` picks from each entry of an intact store. */
function inEntries(part) {
  return (store) => {
    const ranges = [];
    for (let at = 140; at < store.length; at += 12 + store.readUInt32LE(at)) {
      ranges.push(part(at, at + 8 + store.readUInt32LE(at)));
    }
    return ranges;
  };
}

const whole = (bytes) => [[0, bytes.length]];
const STORE = { files: /store$/, seal: sealStore };
const INDEX = { files: /index$/, seal: sealIndex, rangesOf: whole, isCache: true };
const DOCUMENT = { seal: sealDocuments, rangesOf: whole, isJson: true };
const KEYS = { isFormat2: true, isCache: true };
const TARGETS = [
  { ...STORE, name: "store headers", rangesOf: () => [[0, 140]] },
  { ...STORE, name: "entry frames", rangesOf: inEntries((at) => [at, at + 8]) },
  { ...STORE, name: "block headers", rangesOf: inEntries((at) => [at + 8, at + 39]) },
  {
    ...STORE,
    name: "records",
    files: /03\.store$/,
    rangesOf: inEntries((at, end) => [at + 39, end]),
  },
  {
    ...STORE,
    name: "compressed blocks",
    files: /27\.store$/,
    rangesOf: inEntries((at, end) => [at + 39, end]),
  },
  { ...INDEX, name: "dense indexes" },
  { ...INDEX, name: "sparse indexes", index: sparseIndex({ intervalBytes: 50 }) },
  { ...DOCUMENT, name: "the manifest", files: /manifest$/ },
  { ...DOCUMENT, name: "consumer files", files: /consumer$/ },
  {
    ...STORE,
    name: "records with headers and producers",
    isFormat2: true,
    // A batch's first record has both.
    rangesOf: inEntries((at, end) => [at + 39, Math.min(end, at + 72)]),
  },
  {
    ...DOCUMENT,
    name: "the manifest's producers",
    isFormat2: true,
    files: /manifest$/,
    rangesOf: (bytes) => [[bytes.indexOf('"producers"'), bytes.length]],
  },
  { ...DOCUMENT, ...KEYS, name: "the list of key tables", files: /^log\.keys$/ },
  { ...KEYS, name: "key tables", files: /^\d.*keys$/, seal: sealTable, rangesOf: whole },
];

/** One mutated log, put through everything that reads it. Throws at the first broken rule. */
class Trial {
  steps = 0;
  refusal;
  memoryBytes = process.memoryUsage.rss();
  /** Every loop over a file reads it, so a hang ends here as an error that is no LogError. */
  fs = intercept(fs, {
    read: ({ file }, target, ...args) => {
      if (++this.steps > MAX_STEPS) throw new Error("it does not end");
      if (target.length > MAX_ALLOCATED_BYTES)
        throw new Error(`it allocated ${target.length} bytes`);
      return file.read(target, ...args);
    },
  });

  /** `records` are those that it must give, unless the mutation may have made others. */
  constructor(dir, index, records, { isFormat2, how }) {
    // Under right checksums, a key index that does not match the records passes for a true one.
    Object.assign(this, { dir, index, records, isFormat2, knowsKeys: how === "raw" });
  }

  async attempt(work) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof LogError) || error.cause?.constructor === TypeError) throw error;
      this.refusal = error;
      return undefined;
    }
  }

  checkRecord(record) {
    const { offset, timestamp, headers = { none: "" } } = record;
    const types = new Set(Object.values(headers).map((value) => typeof value));
    const hasSoundHeaders = !Array.isArray(headers) && `${[...types]}` === "string";
    const isSound = [offset, timestamp].every(Number.isSafeInteger) && hasSoundHeaders;
    const isRight = this.records?.get(record.offset) === show(record) || !this.records;
    if (!isSound || !isRight) throw new Error(`a wrong record: ${show(record)}`);
  }

  async iterate(log, reverse, key?) {
    const offsets = [];
    for await (const record of log.records({ reverse, key })) {
      this.checkRecord(record);
      const last = offsets.at(-1);
      if (reverse ? record.offset >= last : record.offset <= last) throw new Error("out of order");
      offsets.push(record.offset);
    }
    return offsets;
  }

  /** Each key has one record, at the offset in its name or, past the gap, two further on. */
  async readKeys(log, scanned) {
    for (const number of CALLS.flatMap((from) => [from + 1, from + 3, from + 5])) {
      const key = `key ${number}`;
      const due = `${scanned?.filter((offset) => offset === number + (number % 8 === 0 ? 2 : 0))}`;
      const answers = [
        await this.attempt(() => this.iterate(log, number % 3 === 0, key)),
        await this.attempt(async () => (await log.latest(key))?.offset ?? ""),
      ];
      if (scanned && this.knowsKeys && answers.some((answer) => `${answer}` !== due)) {
        throw new Error(`${key} is at ${answers.join(" or ")}, not ${due}`);
      }
    }
  }

  /** Their condition is false, so that none is stored. */
  async repeatCalls(log, scanned) {
    const isWhole = this.records && CALLS.every((offset) => scanned?.includes(offset));
    for (const first of CALLS) {
      const terms = { producer: producerAt(first), expectedOffset: 0 };
      const offset = await this.attempt(() => log.append("again", terms));
      const isRight =
        offset === undefined ? !isWhole : this.records ? offset === first : offset < log.nextOffset;
      if (!isRight) throw new Error(`the repeat of the call at ${first} gave ${offset}`);
    }
  }

  /** The offsets that a whole pass gave, if there was one. */
  async read(readOnly) {
    const { dir, fs, index, isFormat2: keyIndex } = this;
    const log = await this.attempt(() =>
      Log.open(dir, { fs, index, keyIndex, readOnly, onError() {} }),
    );
    if (log === undefined) return undefined;
    try {
      for (const offset of range(log.firstOffset, log.firstOffset + 40)) {
        const record = await this.attempt(() => log.readSync(offset));
        if (record && record.offset !== offset) throw new Error(`${show(record)} for ${offset}`);
        if (record) this.checkRecord(record);
      }
      await this.attempt(() => log.offsetAt(1000));
      await this.attempt(() => log.stats());
      await this.attempt(() => this.iterate(log, true));
      const scanned = await this.attempt(() => this.iterate(log, false));
      if (this.isFormat2) await this.readKeys(log, scanned);
      if (this.isFormat2 && !readOnly) await this.repeatCalls(log, scanned);
      return scanned;
    } finally {
      await log.close();
    }
  }

  async run() {
    const report = await this.attempt(() => verify(this.dir, { fs: this.fs }));
    const passes = [await this.read(true), await this.read(false)];
    // Opening also looks into the entries of a torn batch, which are no concern of verify's.
    const isWhole = report?.ok && (this.records || report.tornBytes === 0);
    if (isWhole && passes.includes(undefined)) throw new Error(`verify missed: ${this.refusal}`);
    if (report?.ok === false) {
      await repair(this.dir, { fs: this.fs });
      const { ok, damage } = await verify(this.dir, { fs: this.fs });
      if (!ok) throw new Error(`repair left ${JSON.stringify(damage)}`);
      if (!(await this.read(false))) throw new Error(`repair left ${this.refusal}`);
    }
    expect(process.memoryUsage.rss() - this.memoryBytes).toBeLessThan(4 * MAX_ALLOCATED_BYTES);
    return { passes, isNoticed: report?.ok !== true };
  }
}

const CASES = TARGETS.flatMap((target) => ["raw", "resealed"].map((how) => ({ ...target, how })));

test.each(CASES)(
  `$how mutations of $name (seed ${SEED})`,
  { timeout: 60_000 + ROUNDS * 500 },
  async (target) => {
    const { index = mmapIndex(), isCache, isJson, how } = target;
    const { files, records, syncedOffset } = await specimen(index, target.isFormat2);
    const names = Object.keys(files).filter((file) => target.files.test(file));
    const below = randomInts(SEED * CASES.length + CASES.indexOf(target));
    const keepsRecords = how === "raw" || isCache;
    const promised = [...records.keys()].filter((offset) => isCache || offset < syncedOffset);
    const dir = tempDir();
    const failures = [];
    let noticed = 0;

    for (const round of range(0, ROUNDS)) {
      const file = names[below(names.length)];
      let bytes = Buffer.from(files[file], "latin1");
      const ranges = target.rangesOf(bytes);
      const [from, to] = ranges[below(ranges.length)];
      bytes =
        isJson && below(4) ? mutateJson(bytes, from, below) : mutateBytes(bytes, from, to, below);
      if (how === "resealed") bytes = target.seal(bytes, file);
      restore(dir, { ...files, [file]: bytes.toString("latin1") });
      try {
        const { passes, isNoticed } = await new Trial(
          dir,
          index,
          keepsRecords && records,
          target,
        ).run();
        if (isNoticed) noticed++;
        // A pass that ends without an error has missed nothing that was synced.
        for (const offsets of passes.filter((pass) => keepsRecords && pass)) {
          expect(offsets.slice(0, promised.length)).toEqual(promised);
        }
      } catch (error) {
        const at = Buffer.from(files[file], "latin1").findIndex(
          (byte, i) => i >= from && byte !== bytes[i],
        );
        const change = isJson ? `${bytes}` : `${bytes.toString("hex", at, at + 8)} at byte ${at}`;
        failures.push(`round ${round}, ${file} with ${change}: ${error}`);
      }
    }
    expect(failures).toEqual([]);
    expect(noticed > 0).toBe(!isCache);
  },
);
