import { fork } from "node:child_process";
import { on, once } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { nodeFs, systemError } from "@log/fs";
import { utf8 } from "@log/log";
import { SharedLog } from "@log/shared";
import { expect, onTestFinished } from "vitest";
import { collect, tempDir } from "../../../tests/support.js";

const RUNNER = fileURLToPath(new URL("runner.mjs", import.meta.url));

export const code = (code, message = /./) => ({ code, message: expect.stringMatching(message) });
export const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
export const valuesOf = async (log) => (await collect(log.records())).map(({ value }) => value);
/** Each call's offset, or its error's code. */
export const outcomesOf = async (calls) =>
  (await Promise.allSettled(calls)).map(({ value, reason }) => value ?? reason.code);

export async function open(dir, options = {}) {
  const log = await SharedLog.open(dir, { codec: utf8(), fs: testFs().fs, ...options });
  onTestFinished(() => log.close().catch(() => {}));
  return log;
}

/** A holder, whose file system the test controls, and a client of it. */
export async function pair(holderOptions = {}, clientOptions = holderOptions) {
  const dir = tempDir();
  const disk = testFs();
  const holder = await open(dir, { fs: disk.fs, ...holderOptions });
  const client = await open(dir, clientOptions);
  return { dir, disk, holder, client };
}

/** The real file system, whose stores' writes and syncs can be counted, failed and held up. */
export function testFs() {
  const inner = nodeFs();
  const disk = {
    syncs: 0,
    written: new Set(),
    onSync: () => {},
    onWrite: () => {},
    fs: {
      ...inner,
      syncDirectory: () => nextTurn(),
      open(path, mode, permissions) {
        const file = inner.open(path, mode, permissions);
        if (mode !== "read") disk.written.add(path);
        const isStore = path.endsWith(".store");
        const write = file.write.bind(file);
        return Object.assign(file, {
          write(...args) {
            if (isStore) disk.onWrite(path);
            return write(...args);
          },
          async sync() {
            if (isStore) disk.syncs++;
            await (isStore && disk.onSync(path));
            await nextTurn();
          },
        });
      },
    },
    /** Holds up syncs until `release`, or fails them with `fail`. `reached` resolves at the first. */
    holdSyncs() {
      let [arrive, release, reject] = [];
      const reached = new Promise((resolve) => (arrive = resolve));
      const gate = new Promise((...settle) => ([release, reject] = settle));
      disk.onSync = () => {
        arrive();
        return gate;
      };
      onTestFinished(() => release());
      const fail = () => {
        disk.onSync = () => {};
        reject(failure("sync", "EIO"));
      };
      return { reached, release, fail };
    },
  };
  return disk;
}

export function failure(action, code) {
  return systemError(action, "the store", Object.assign(new Error(code), { code }));
}

/**
 * Runs `program` in another process or thread. It travels as text, so it can use nothing but its
 * argument: `SharedLog`, `utf8`, `input`, `send` and `stayAlive`.
 */
export function elsewhere(place, program, input) {
  const data = { source: `${program}`, input };
  const other =
    place === "thread"
      ? new Worker(RUNNER, { workerData: data })
      : fork(RUNNER, [JSON.stringify(data)], { execArgv: [] });
  const messages = on(other, "message", { close: ["exit"] });
  const exited = once(other, "exit").then(([code]) => code);
  const kill = () => {
    if (place === "thread") void other.terminate();
    else other.kill("SIGKILL");
    return exited;
  };
  onTestFinished(kill);
  return {
    exited,
    kill,
    signal: (name) => other.kill(name),
    async next() {
      const { done, value } = await messages.next();
      if (done) throw new Error(`It ended with ${await exited}, and no message.`);
      return value[0];
    },
  };
}

/** A holder in another process or thread, which does nothing else. */
export async function holderElsewhere(place, dir, options = {}) {
  const other = elsewhere(
    place,
    async ({ SharedLog, input, send, stayAlive }) => {
      send((await SharedLog.open(input.dir, input.options)).isHolder);
      stayAlive();
    },
    { dir, options },
  );
  expect(await other.next()).toBe(true);
  return other;
}
