// The life of a log, within one process. This file requires nothing and waits for no timer, so it
// can go into any bundle and run under any fakes.

/** @typedef {typeof import("@log/log")} Library */
/** @typedef {import("@log/log").Log<string>} TextLog */

const RECORDS = 60;
/** Far more calls than can pass before a sync ends, if the event loop gets to turn. */
const MAX_SPINS = 20_000_000;

/** @param {number} n Long enough for the native checksum. */
const textOf = (n) => `record ${n} `.padEnd(300, "é");

/**
 * @param {string} what
 * @param {unknown} actual
 * @param {unknown} expected
 */
function check(what, actual, expected) {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (got !== wanted) throw new Error(`Expected ${what} to be ${wanted}, not ${got}.`);
}

/**
 * @param {AsyncIterable<{ value: unknown }>} records
 * @param {number} [count]
 */
async function valuesOf(records, count) {
  const values = [];
  for await (const { value } of records) if (values.push(value) === count) break;
  return values;
}

/** @param {Promise<unknown>} call */
const failureOf = (call) => call.then(undefined, (error) => error);

/**
 * A loop of calls that need no disk must still let the event loop turn, whatever the clock says.
 * @param {TextLog} log
 */
async function spinUntilSynced(log) {
  let isSynced = false;
  await log.append("unsynced");
  const sync = log.sync().finally(() => {
    isSynced = true;
  });
  for (let spins = 0; !isSynced; spins++) {
    if (spins === MAX_SPINS) throw new Error("A loop of reads has starved the event loop.");
    await log.read(log.firstOffset);
  }
  await sync;
}

/**
 * @param {Library} library
 * @param {string} dir
 * @param {import("@log/log").LogOptions<string>} options
 */
async function appendAndFollow({ Log, LogError }, dir, options) {
  const values = Array.from({ length: RECORDS }, (_, n) => textOf(n));
  const log = await Log.open(dir, options);
  const reader = await Log.open(dir, { codec: options.codec, readOnly: true });
  const followers = [log, reader].map((one) => valuesOf(one.records({ follow: true }), RECORDS));
  for (const [n, value] of values.entries()) await log.append(value, { key: `key ${n % 5}` });
  await log.flush();
  check("what the followers saw", await Promise.all(followers), [values, values]);
  check("that it rolled", (await log.stats()).segments.length > 2, true);
  check("record 7", (await reader.read(7)).value, values[7]);

  await log.append("one more");
  await log.flush();
  check("the reader's end", reader.nextOffset, RECORDS + 1);
  const stop = new AbortController();
  const { signal } = stop;
  const stopped = failureOf(valuesOf(log.records({ from: log.nextOffset, follow: true, signal })));
  stop.abort("enough");
  check("an aborted follower's error", await stopped, "enough");
  const refusal = await failureOf(Log.open(dir));
  check("a second writer", [refusal instanceof LogError, refusal.code], [true, "LOG_LOCKED"]);
  await spinUntilSynced(log);
  await reader.close();
  await log.close();
}

/**
 * @param {Library} library
 * @param {string} dir
 * @param {import("@log/log").LogOptions<string>} options
 */
async function reopenAndClean({ Log, verify }, dir, options) {
  const log = await Log.open(dir, options);
  check("the end after a reopen", log.nextOffset, RECORDS + 2);
  const consumer = await log.consumer("billing");
  await consumer.commit(20);
  await consumer.close();
  await log.truncateBefore(10);
  check("a trimmed record", (await failureOf(log.read(9))).code, "LOG_OUT_OF_RANGE");
  await log.compact();
  const newest = [5, 4, 3, 2, 1].map((back) => textOf(RECORDS - back));
  check("what compaction kept", await valuesOf(log.records()), [...newest, "one more", "unsynced"]);
  const { mapping } = await log.stats();
  await log.close();
  check("the damage", (await verify(dir)).damage, []);
  return mapping;
}

/**
 * Bytes come from the realm of the test, and go back to it from Node's.
 * @param {Library} library
 * @param {string} dir
 */
async function keepBytes({ Log }, dir) {
  const log = await Log.open(dir, { compression: "deflate" });
  await log.appendBatch([new Uint8Array(1000).fill(7), Buffer.from([8])]);
  const [first, second] = [await log.read(0), await log.read(1)];
  check("the bytes", [first.value[999], [...second.value]], [7, [8]]);
  await log.close();
}

/**
 * Resolves to the binding that mapped the indexes.
 * @param {Library} library
 * @param {string} dir Empty.
 */
async function exercise(library, dir) {
  /** @type {string[]} */
  const errors = [];
  let mapping;
  for (const durability of /** @type {const} */ (["buffer", "flush", "fsync"])) {
    const options = {
      durability,
      codec: library.utf8(),
      segmentBytes: 8192,
      retention: { maxAgeMs: 86_400_000 },
      onError: (/** @type {Error} */ { message }) => void errors.push(message),
    };
    await appendAndFollow(library, `${dir}/${durability}`, options);
    mapping = await reopenAndClean(library, `${dir}/${durability}`, options);
  }
  await keepBytes(library, `${dir}/bytes`);
  check("the errors in the background", errors, []);
  return mapping;
}

module.exports = { exercise };
