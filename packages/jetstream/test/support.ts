import { fork } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { Log } from "@log/log";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { afterAll, beforeAll, expect, onTestFinished, vi } from "vitest";
import { startNats } from "../../../tests/nats-server.js";
import { collect, tempDir } from "../../../tests/support.js";
import { JetStreamLog } from "../src/index.js";

export const RECONNECTING = {
  maxReconnectAttempts: -1,
  reconnectTimeWait: 50,
  reconnectJitter: 10,
};

/** A connection that closes with the test. */
export async function connectTo(servers, options = {}) {
  const connection = await connect({ servers, ...RECONNECTING, ...options });
  onTestFinished(() => connection.close());
  return connection;
}

/** One server for the tests of a `describe`. */
export function sharedServer(options?) {
  const shared = { server: undefined, connection: undefined, manager: undefined };
  beforeAll(async () => {
    shared.server = await startNats(options);
    shared.connection = await connect({ servers: shared.server.url, ...RECONNECTING });
    shared.manager = await jetstreamManager(shared.connection);
  });
  afterAll(async () => {
    await shared.connection?.close();
    await shared.server?.stop();
  });
  return shared;
}

/** A server for one test to kill. */
export async function ownServer(options?) {
  const server = await startNats(options);
  onTestFinished(() => server.stop());
  const connection = await connectTo(server.url);
  return { server, connection, manager: await jetstreamManager(connection, { checkAPI: false }) };
}

export const newStream = () => `s-${randomUUID()}`;

export async function openLocal(options = {}, dir = tempDir()) {
  const log = await Log.open(dir, options);
  onTestFinished(() => log.close());
  return log;
}

export async function openRemote(connection, stream, options = {}) {
  const log = await JetStreamLog.open(connection, { stream, ...options });
  onTestFinished(() => log.close());
  return log;
}

/** Every record of the log in `dir`. */
export async function recordsIn(dir) {
  const log = await Log.open(dir, { readOnly: true });
  return collect(log.records()).finally(() => log.close());
}

/** What a header might be mistaken for, or lose on its way. */
export const AWKWARD_TEXTS = [
  ...[
    "",
    " a ",
    "__proto__",
    "constructor",
    "toJSON",
    "0",
    "%41",
    '"\\',
    "\0",
    "é😀",
    "\ud800",
    "\udc00",
  ],
  ...[
    "a\r\nNats-Rollup: all\r\n\r\n",
    "Nats-Rollup",
    "Nats-Rollup:all",
    "all",
    "Nats-Msg-Id",
    "Nats-Msg-Id:1",
  ],
  ...["Nats-Expected-Last-Sequence", "Nats-Expected-Stream", "Nats-Marker-Reason", "Nats-TTL"],
  ...["Log-Id", "Log-Offset", "Log-Kind", "Log-Key", "Log-Headers", "Log-Headers-Bytes", "gap"],
];

/** At the limit of 64 KiB, and six times that as JSON. */
export const LARGEST_HEADERS = { "\x01": "\0".repeat(64 * 1024 - 1) };

export const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
export const values = (from, to) => range(from, to).map((offset) => `value ${offset}`);
export const offsetsOf = async (records) => (await collect(records)).map(({ offset }) => offset);
export const code = (code, message = "") => ({ code, message: expect.stringContaining(message) });
export const until = (condition) => vi.waitUntil(condition, { timeout: 50_000, interval: 10 });

/** A connection that hands each mirrored message to `intercept(offset, send)`, to lose or delay. */
export function tampered(connection, intercept) {
  const publish = (subject, data, options) => {
    const send = () => connection.publish(subject, data, options);
    if (options?.headers?.has("Log-Offset")) intercept(+options.headers.get("Log-Offset"), send);
    else send();
  };
  return replacing(connection, { publish });
}

/** The same connection, but for the given methods. */
export function replacing(connection, methods) {
  return new Proxy(connection, {
    get(_, name) {
      if (Object.hasOwn(methods, name)) return methods[name];
      const value = connection[name];
      return typeof value === "function" ? value.bind(connection) : value;
    },
  });
}

/** A connection on which every stream seems to have three replicas on a cluster. */
export function asIfReplicated(connection) {
  const request = async (subject, ...rest) => {
    const answer = await connection.request(subject, ...rest);
    const info = /STREAM\.(INFO|CREATE)/.test(subject) ? answer.json() : {};
    if (info.config === undefined) return answer;
    const config = { ...info.config, num_replicas: 3 };
    const data = Buffer.from(JSON.stringify({ ...info, config, cluster: { name: "test" } }));
    return Object.create(answer, { data: { value: data } });
  };
  return replacing(connection, { request });
}

/** Runs `mirror` or `restore` in a process of its own. */
export function runInChild(verb, dir, servers, stream) {
  const child = fork(new URL("run.mjs", import.meta.url), [verb, dir, servers, stream], {
    execArgv: [],
  });
  const exited = once(child, "exit");
  const kill = () => {
    child.kill("SIGKILL");
    return exited;
  };
  onTestFinished(kill);
  const reaches = (isEnough) =>
    new Promise((resolve, reject) => {
      child.on("message", (progress) => isEnough(progress) && resolve(progress));
      exited.then(([status]) => reject(new Error(`${verb} exited with ${status}`)));
    });
  return { kill, reaches };
}

/** Says as much as `toEqual` on the records themselves, and far sooner. */
export function digestOf(records) {
  const hash = createHash("sha256");
  for (const { offset, timestamp, key, value, headers } of records) {
    hash.update(`${offset} ${timestamp} ${key?.toString("hex")} ${value?.toString("hex")}\n`);
    hash.update(JSON.stringify(headers ?? null));
  }
  return { count: records.length, sha256: hash.digest("hex") };
}
