import assert from "node:assert/strict";
import { start } from "./project.mjs";

const APPENDS = 50;

/**
 * Starts each command, which runs sharer.mjs, in turn. Each appends through the one before it, then
 * sees it killed, and appends as the holder. The last closes.
 * @param {string[][]} commands
 * @param {string} dir
 * @param {string} cwd
 */
export async function takeOvers(commands, dir, cwd) {
  /** @type {ReturnType<typeof start>[]} */
  const started = [];
  let nextOffset = 0;
  try {
    for (const command of commands) {
      const holder = started.at(-1);
      const sharer = start([...command, dir], cwd);
      started.push(sharer);
      const appendAs = async (/** @type {string} */ role) => {
        const key = `key-${nextOffset}`;
        nextOffset += APPENDS;
        sharer.child.stdin.write(`${key}\n`);
        assert.equal(await sharer.nextLine(), `${role} ${nextOffset - 1} ${APPENDS - 1} ${key}`);
      };
      assert.equal(await sharer.nextLine(), holder === undefined ? "holder" : "client");
      if (holder === undefined) continue;
      await appendAs("client");
      holder.child.kill("SIGKILL");
      await holder.ended;
      await appendAs("holder");
    }
    started.at(-1)?.child.stdin.end();
    assert.deepEqual(await started.at(-1)?.ended, [0, null]);
  } finally {
    for (const { child } of started) child.kill("SIGKILL");
  }
}
