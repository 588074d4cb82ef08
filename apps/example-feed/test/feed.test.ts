import { spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { describeWithNats, startNats } from "../../../tests/nats-server.js";
import { IS_WINDOWS, tempDir } from "../../../tests/support.js";

const MAIN = fileURLToPath(new URL("../dist/main.js", import.meta.url));
const JSON_TYPE = { "content-type": "application/json" };

async function startFeed(settings) {
  const env = { ...process.env, NATS_URL: "", PORT: "0", ...settings };
  const child = spawn(process.execPath, [MAIN], { env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const stop = (signal) => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => stop("SIGKILL"));
  const [greeting] = await once(child.stdout, "data");
  return { url: /http:\S+events/.exec(greeting)[0], stop };
}

async function send(url, { body, ...options } = {}) {
  const [response] = await once(request(url, { agent: false, ...options }).end(body), "response");
  return response;
}

async function post(url, value) {
  const body = JSON.stringify(value, undefined, 2);
  const response = await send(url, { method: "POST", headers: JSON_TYPE, body });
  return [response.statusCode, JSON.parse(await text(response))];
}

/** Resolves to a function that gives the lines of the next event. */
async function follow(url, headers = {}) {
  const response = await send(url, { headers });
  expect(response.headers["content-type"]).toBe("text/event-stream");
  const lines = createInterface(response)
    .on("error", () => {})
    [Symbol.asyncIterator]();
  const line = async () => (await lines.next()).value;
  return async () => [await line(), await line(), await line()];
}

function behavesAsAFeed(settingsOf) {
  test("it follows, survives a kill, resumes from Last-Event-ID, and stops cleanly", async () => {
    const settings = await settingsOf();
    const first = await startFeed(settings);
    const next = await follow(first.url);
    expect(await post(first.url, { text: "a\n\nid: 9" })).toEqual([201, { offset: 0 }]);
    expect(await next()).toEqual(["id: 0", 'data: {"text":"a\\n\\nid: 9"}', ""]);
    await post(first.url, "missed");
    await first.stop("SIGKILL");

    const second = await startFeed(settings);
    const resumed = await follow(second.url, { "last-event-id": "0" });
    expect(await post(second.url, null)).toEqual([201, { offset: 2 }]);
    expect(await resumed()).toEqual(["id: 1", 'data: "missed"', ""]);
    expect(await resumed()).toEqual(["id: 2", "data: null", ""]);
    expect((await send(second.url, { headers: { "last-event-id": "3" } })).statusCode).toBe(410);
    // On Windows one process cannot send another a signal that it may handle.
    if (!IS_WINDOWS) expect(await second.stop("SIGINT")).toEqual([0, null]);
  });
}

describe("on files", () => {
  behavesAsAFeed(() => ({ FEED_DIR: tempDir() }));

  test("a bad request is refused, and stores nothing", async () => {
    const { url } = await startFeed({ FEED_DIR: tempDir() });
    const posting = { method: "POST", headers: JSON_TYPE };
    for (const [status, options] of [
      [400, { ...posting, body: "{" }],
      [400, { ...posting, body: Buffer.of(34, 255, 34) }],
      [400, { headers: { "last-event-id": "-1" } }],
      [403, { headers: { host: "feed.example" } }],
      [404, { path: "/" }],
      [405, { method: "DELETE" }],
      [413, { ...posting, body: JSON.stringify("x".repeat(64 * 1024)) }],
      [415, { method: "POST", body: "1" }],
    ]) {
      const response = await send(url, options);
      expect([response.statusCode, JSON.parse(await text(response))]).toEqual([
        status,
        { error: expect.any(String) },
      ]);
    }
    expect(await post(url, 1)).toEqual([201, { offset: 0 }]);
  });
});

describeWithNats("on JetStream", () => {
  behavesAsAFeed(async () => {
    const server = await startNats();
    onTestFinished(() => server.stop());
    return { NATS_URL: server.url };
  });
});
