// The packages under test runners: in each environment, with real timers, and with fake ones that
// are installed before the import and after it.
import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { describe, it } from "node:test";
import { nodeRelease } from "../node-release.mjs";
import { createProject, execute, lazy, libraries, writeFiles } from "./hosts/project.mjs";

const RUNNERS = {
  jest: "30.5.2",
  "jest-environment-jsdom": "30.5.2",
  vitest: "5.1.2",
  jsdom: "31.0.1",
  "happy-dom": "21.0.4",
  mocha: "12.0.3",
  sinon: "22.1.0",
};
const TIMINGS = /** @type {const} */ (["real", "before", "after"]);
const TIMEOUT_MS = 120_000;

/**
 * How a test file is written for a runner. Each fakes all that it can.
 * @typedef {{ head: string, load: string, fake: string, restore: string }} Dialect
 */

const ESM_HEAD = `import { mkdtempSync } from "node:fs";
import { exercise } from "../exercise.cjs";`;

/** @type {Record<string, Dialect>} */
const DIALECTS = {
  jest: {
    head: `const { mkdtempSync } = require("node:fs");
const { exercise } = require("../exercise.cjs");`,
    load: "require",
    fake: "jest.useFakeTimers()",
    restore: "jest.useRealTimers()",
  },
  vitest: {
    head: `${ESM_HEAD}\nimport { it, vi } from "vitest";`,
    load: "await import",
    // It refuses to fake nextTick in a child process, whose messages need it.
    fake: `vi.useFakeTimers({ toNotFake: process.send ? ["nextTick"] : [] })`,
    restore: "vi.useRealTimers()",
  },
  mocha: {
    head: `${ESM_HEAD}\nimport sinon from "sinon";`,
    load: "await import",
    fake: "sinon.useFakeTimers()",
    restore: "sinon.restore()",
  },
  node: {
    head: `${ESM_HEAD}\nimport { it, mock } from "node:test";`,
    load: "await import",
    fake: "mock.timers.enable()",
    restore: "mock.timers.reset()",
  },
};

/**
 * @param {Dialect} dialect
 * @param {(typeof TIMINGS)[number]} timing
 * @param {{ local: string[], jetstream: string[] }} names
 */
function testFile({ head, load, fake, restore }, timing, { local, jetstream }) {
  const loadAll = (/** @type {string[]} */ names) =>
    names.map((name) => `${load}("${name}");`).join(" ");
  return `${head}
it("works", async () => {
  const realDate = Date;
  ${timing === "before" ? fake : ""};
  ${loadAll(local)}
  const library = ${load}("commit-log");
  ${timing === "after" ? fake : ""};
  try {
    if ((Date === realDate) !== ${timing === "real"}) throw new Error("The wrong clock is running.");
    await exercise(library, mkdtempSync("data-"));
    // The NATS client needs these as it loads, and Jest's jsdom hides them.
    globalThis.TextEncoder ??= (${load}("node:util")).TextEncoder;
    globalThis.TextDecoder ??= (${load}("node:util")).TextDecoder;
    ${loadAll(jetstream)}
  } finally {
    ${restore};
  }
  ${timing === "before" ? 'await exercise(library, mkdtempSync("data-"));' : ""}
});
`;
}

/** @param {import("../check-platforms.mjs").Setting} setting */
export function check(setting) {
  const { quick } = setting;
  const { local, jetstream, wanted } = libraries(setting);
  const timings = TIMINGS.filter((timing) => !quick || timing !== "after");
  const project = lazy(async () => {
    const cwd = await createProject(setting, { ...wanted, ...RUNNERS });
    for (const [runner, dialect] of Object.entries(DIALECTS)) {
      const extension = runner === "jest" ? "cjs" : "mjs";
      for (const timing of timings) {
        const text = testFile(dialect, timing, { local, jetstream });
        writeFiles(cwd, { [`${runner}/${timing}.test.${extension}`]: text });
      }
    }
    return cwd;
  });

  /**
   * Resolves to all that a runner printed, in which there may be no warning of ours.
   * @param {string} version
   * @param {string[]} args
   */
  async function runNode(version, args) {
    const { path, env } = nodeRelease(version);
    const { stdout, stderr } = await execute([path, ...args], { cwd: await project(), env });
    assert.doesNotMatch(stdout + stderr, /LOG_[A-Z]+|LogError/);
    return stdout + stderr;
  }

  describe("test runners", { concurrency: availableParallelism() }, () => {
    for (const version of quick ? ["26"] : ["20", "26"]) {
      for (const environment of ["node", "jsdom"]) {
        it(`Jest, ${environment}, on Node ${version}`, async () => {
          const config = { testMatch: ["**/jest/*.cjs"], transform: {}, testTimeout: TIMEOUT_MS };
          const flags = ["--runInBand", `--env=${environment}`, "--config", JSON.stringify(config)];
          const output = await runNode(version, ["node_modules/.bin/jest", ...flags]);
          assert.match(output, new RegExp(`Tests: +${timings.length} passed`));
        });
      }
      it(`node:test on Node ${version}`, async () => {
        for (const timing of timings) {
          const args = ["--test-reporter=tap", `node/${timing}.test.mjs`];
          assert.match(await runNode(version, args), /^# pass 1$/m);
        }
      });
    }
    it("Mocha with Sinon", async () => {
      for (const timing of timings) {
        const args = ["--timeout", `${TIMEOUT_MS}`, `mocha/${timing}.test.mjs`];
        assert.match(await runNode("26", ["node_modules/.bin/mocha", ...args]), /1 passing/);
      }
    });
    for (const [row, environment] of ["node", "jsdom", "happy-dom"].entries()) {
      for (const [column, pool] of ["forks", "vmThreads", "threads"].entries()) {
        if (quick && row !== column) continue;
        it(`Vitest, ${environment}, ${pool}`, async () => {
          const flags = [`--environment=${environment}`, `--pool=${pool}`, "--dir=vitest"];
          const limits = [`--testTimeout=${TIMEOUT_MS}`, "--maxWorkers=1"];
          const vitest = ["node_modules/.bin/vitest", "run"];
          const output = await runNode("26", [...vitest, ...flags, ...limits]);
          assert.match(output, new RegExp(`Tests +${timings.length} passed`));
        });
      }
    }
  });
}
