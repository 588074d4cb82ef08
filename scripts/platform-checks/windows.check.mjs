// The whole life of a log, on a Windows Node under Wine.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { root } from "../workspace.mjs";
import { FOR_WINDOWS, Wine, windowsNode } from "./wine.mjs";

/** @param {import("../check-platforms.mjs").Setting} setting */
export function check({ dir, projects, quick }) {
  const runs = [
    { version: "20", mapping: "koffi" },
    { version: "20", mapping: "none" },
    { version: "22", mapping: "koffi" },
  ].slice(0, quick ? 1 : undefined);

  describe("Windows, under Wine", () => {
    /** @type {Wine} */
    let wine;
    before(() => {
      wine = new Wine(join(dir, "wine"));
    });
    after(() => wine.stop());

    for (const { version, mapping } of runs) {
      const hasNative = mapping === "koffi";
      it(`Node ${version}, ${hasNative ? "with" : "without"} native modules`, async () => {
        const node = windowsNode(version);
        const flags = hasNative ? FOR_WINDOWS : ["--omit=optional"];
        const cwd = await projects.create({ "commit-log": "*" }, flags);
        cpSync(join(root, "scripts/platform-checks/windows"), cwd, { recursive: true });
        const printed = await wine.run([node, "main.mjs", mapping], cwd);
        assert.match(printed, /^All passed on win32\.\r?$/m);
      });
    }
  });
}
