// A repack that is large enough for the compression worker. Where that cannot run the log warns, so
// callers look at stderr. Unlike exercise.cjs, this needs real timers.

const RECORDS = 3000;
const MAX_LOOKS = 6000;

/** @param {number} n */
const textOf = (n) => `record ${n} `.padEnd(60, ".");

/**
 * @param {typeof import("@log/log")} library
 * @param {string} dir Where no log is yet.
 */
async function repack({ Log, utf8, verify }, dir) {
  /** @type {Error[]} */
  const errors = [];
  const onError = (/** @type {Error} */ error) => void errors.push(error);
  const log = await Log.open(dir, { codec: utf8(), compression: "deflate", onError });
  for (let n = 0; n < RECORDS; n++) await log.append(textOf(n));
  const { sizeBytes } = await log.stats();
  await log.skipTo(RECORDS + 1);
  for (let looks = 0; (await log.stats()).sizeBytes > sizeBytes / 4; looks++) {
    if (errors.length > 0 || looks === MAX_LOOKS) throw errors[0] ?? new Error("No repack came.");
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  let count = 0;
  for await (const { offset, value } of log.records()) if (value === textOf(offset)) count++;
  await log.close();
  if (errors.length > 0) throw errors[0];
  if (count !== RECORDS || !(await verify(dir)).ok) throw new Error("The repack changed the log.");
}

module.exports = { repack };
