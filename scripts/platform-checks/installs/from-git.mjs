import assert from "node:assert/strict";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { blockWith } from "./manual.mjs";
import { expectExplained, expectFailure, expectWorking, linesOf } from "./outcomes.mjs";

/** @typedef {import("./user.mjs").User} User */

const URL = "git+file:///path/to/clone";

/** @param {User} user */
export async function readme(user) {
  const lines = blockWith("README.md", URL);
  assert.equal(blockWith("docs/install.md", URL)[0], lines[0], "Only the README's line is run.");
  assert.equal((await user.type(lines)).trim(), "hello");
  await expectWorking(user);
}

/** @param {User} user */
export async function readmeWithoutInstall(user) {
  for (const line of blockWith("README.md", URL).slice(1)) {
    await expectFailure(user, line, "logctl");
  }
}

/** @param {User} user */
export async function asInRelease1(user) {
  await user.type([`npm install ${URL}`]);
  await expectWorking(user);
}

/** @param {User} user */
export async function withoutScripts(user) {
  const [install] = blockWith("README.md", URL);
  await user.type([`${install} --ignore-scripts`]);
  await expectExplained(user);
}

/**
 * What the manual does not advise. Whatever happens, no package is left that fails unexplained.
 * @param {User} user
 * @returns {Promise<string>} What happened.
 */
export async function withAnotherManager(user) {
  const { add, help } = linesOf(user);
  if (!(await user.attempt(`${add} commit-log@${URL}`)).ok) return "The install fails.";
  const isBuilt = (await user.attempt(help)).ok;
  await (isBuilt ? expectWorking(user) : expectExplained(user));
  return isBuilt ? "It works." : "It is not built, and says so.";
}

/**
 * The README's first commands in a new clone, made as Git for Windows makes it by default.
 * @param {User} user
 */
export async function startAndTest(user) {
  const clone = mkdtempSync(join(user.project, "..", "clone with spaces "));
  await user.type([`git clone --config core.autocrlf=true "${user.clone}" "${clone}"`]);
  const [start = "", test = ""] = blockWith("README.md", "npm start");
  assert.match(await user.type([start], clone), /Nothing was lost/);
  await user.type([`${test} -- tests/format.test.ts`], clone);
  assert.equal(await user.type(["git status --porcelain"], clone), "");
}
