// Starts the event feed, posts to it, and follows it.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { waitForOutput } from "./wait-for-output.mjs";

const env = { FEED_DIR: mkdtempSync("data-"), PORT: "0" };
const feed = spawn(process.execPath, ["example-feed/main.js"], { env });
try {
  const url = await waitForOutput(feed, /(http:\S+\/events)/);
  const body = '{"hello":"world"}';
  const headers = { "content-type": "application/json" };
  assert.ok((await fetch(url, { method: "POST", headers, body })).ok);

  let events = "";
  for await (const chunk of (await fetch(url, { signal: AbortSignal.timeout(60_000) })).body ??
    []) {
    events += Buffer.from(chunk);
    if (events.includes(body)) break;
  }
  assert.ok(events.includes(body), events);
} finally {
  feed.kill();
}
assert.deepEqual(await once(feed, "exit"), [0, null]);
