// Usage: node scripts/check-packages.mjs. Checks the packages as users get them: packed, and
// installed outside the checkout with install scripts off.
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { describe, it } from "node:test";
import { nodeRelease } from "./node-release.mjs";
import { lintTarball } from "./package-checks/lint.mjs";
import { Projects } from "./package-checks/project.mjs";
import * as use from "./package-checks/use.mjs";
import { isLibrary } from "./packages.mjs";
import { packAll } from "./tarballs.mjs";

/** The oldest and the newest release that we support. */
const NODE_VERSIONS = ["20.15.0", "26"];

const dir = mkdtempSync(join(tmpdir(), "log-packages-"));
process.on("exit", () => rmSync(dir, { recursive: true, force: true }));

const tarballs = packAll(dir);
const libraries = tarballs.filter(isLibrary).map(({ manifest }) => manifest.name);
const setting = {
  projects: new Projects(dir, tarballs),
  nodes: NODE_VERSIONS.map((version) => nodeRelease(version).path),
};
const concurrency = availableParallelism();

describe(`installed, on Node ${NODE_VERSIONS.join(" and ")}`, { concurrency }, () => {
  it("all together: the examples, JetStream and a strict TypeScript consumer", async () => {
    const everything = await use.installEverything(setting, tarballs);
    await use.examples(setting, everything);
    await use.jetStreamAdded(setting, everything);
    await use.strictTypes(everything, libraries);
  });
  for (const name of libraries.filter((name) => name.startsWith("@log/"))) {
    it(`${name} alone, as ESM and CommonJS`, () => use.libraryAlone(setting, name));
  }
  it("@log/log without its optional dependencies", () => use.withoutNativeCode(setting));
  it("@log/cli alone", () => use.cliAlone(setting));
  it("commit-log: Log, SharedLog and logctl", () => use.rootPackage(setting));
});

describe("packed: the files, publint and the types", { concurrency }, () => {
  for (const tarball of tarballs) it(tarball.manifest.name, () => lintTarball(tarball));
});
