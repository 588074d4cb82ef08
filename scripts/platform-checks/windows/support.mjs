import { fork } from "node:child_process";
import { on, once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const SEGMENT_BYTES = 64 * 1024;

export const textAt = (/** @type {number} */ offset) => `record ${offset} `.padEnd(100, ".");

/** Every other record has one of a few keys, so that compaction has work. */
export const keyAt = (/** @type {number} */ offset) => (offset % 2 ? `${offset % 40}` : undefined);

/**
 * @param {import("commit-log").Log<string>} log
 * @param {number} count
 */
export function fill(log, count) {
  const offsets = Array.from({ length: count }, (_, at) => log.nextOffset + at);
  return Promise.all(offsets.map((offset) => log.append(textAt(offset), { key: keyAt(offset) })));
}

/**
 * Starts another process in one of the roles of peer.mjs.
 * @param {string} role
 * @param {string} dir
 */
export function startPeer(role, dir) {
  const program = fileURLToPath(new URL("peer.mjs", import.meta.url));
  const child = fork(program, [role, dir], { stdio: ["ignore", "ignore", "pipe", "ipc"] });
  const messages = on(child, "message");
  let complaint = "";
  child.stderr?.on("data", (text) => {
    complaint += text;
  });
  const ended = once(child, "close");
  const kill = () => child.kill();
  process.on("exit", kill);
  child.on("close", () => process.off("exit", kill));
  return {
    /** @returns {Promise<unknown>} */
    async next() {
      const result = await Promise.race([messages.next(), ended.then(() => undefined)]);
      if (result === undefined) throw new Error(`The ${role} has ended. ${complaint}`);
      return result.value[0];
    },
    ask: () => child.send("again"),
    async kill() {
      child.kill("SIGKILL");
      await ended;
    },
  };
}

/** @param {() => boolean} condition */
export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 600) throw new Error(`This never came true: ${condition}`);
    await setTimeout(100);
  }
}
