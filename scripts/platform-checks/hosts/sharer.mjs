// Usage: <runtime> sharer.mjs <dir>. One of the processes of a shared log. It says whether it is the
// holder, and then makes some appends for each line that it is given.
import { createInterface } from "node:readline";
import { LogError, utf8 } from "commit-log";
import { SharedLog } from "commit-log/shared";

const APPENDS = 50;

/** @param {string} dir */
async function share(dir) {
  const log = await SharedLog.open(dir, { codec: utf8(), segmentBytes: 4096, keyIndex: true });
  const role = () => (log.isHolder ? "holder" : "client");
  console.log(role());
  for await (const key of createInterface({ input: process.stdin })) {
    const options = { key, headers: { by: key } };
    await Promise.all(Array.from({ length: APPENDS }, (_, n) => log.append(`${n}`, options)));
    const newest = await log.latest(key);
    console.log(role(), `${newest?.offset}`, newest?.value, newest?.headers?.by);
  }
  await log.close();
}

share(process.argv[2] ?? "").catch((error) => {
  if (!(error instanceof LogError)) throw error;
  console.log(`${error.code}: ${error.message}`);
});
