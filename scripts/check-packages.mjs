// Usage: node scripts/check-packages.mjs. Checks the packages as users get them: packed, and
// installed outside the checkout with install scripts off.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { nodeRelease } from "./node-release.mjs";
import { lintTarball } from "./package-checks/lint.mjs";
import { Projects } from "./package-checks/project.mjs";
import * as use from "./package-checks/use.mjs";
import { isLibrary } from "./packages.mjs";
import { packAll } from "./tarballs.mjs";

/** The oldest and the newest release that we support. */
const NODE_VERSIONS = ["20.15.0", "26"];

/**
 * @param {string} name
 * @param {() => void} work
 */
function check(name, work) {
  work();
  console.log(`ok  ${name}`);
}

const dir = mkdtempSync(join(tmpdir(), "log-packages-"));
process.on("exit", () => rmSync(dir, { recursive: true, force: true }));

const tarballs = packAll(dir);
for (const tarball of tarballs) {
  check(`${tarball.manifest.name}: files, publint and types`, () => lintTarball(tarball));
}

const libraries = tarballs.filter(isLibrary).map(({ manifest }) => manifest.name);
const setting = {
  projects: new Projects(dir, tarballs),
  nodes: NODE_VERSIONS.map((version) => nodeRelease(version).path),
};
console.log(`On Node ${NODE_VERSIONS.join(" and ")}:`);
for (const name of libraries.filter((name) => name.startsWith("@log/"))) {
  check(`${name} alone, as ESM and CommonJS`, () => use.libraryAlone(setting, name));
}
check("@log/log without its optional dependencies", () => use.withoutNativeCode(setting));
check("@log/cli alone", () => use.cliAlone(setting));
check("commit-log: Log and logctl", () => use.rootPackage(setting));
const everything = use.installEverything(setting, tarballs);
check("the examples", () => use.examples(setting, everything));
check("the JetStream entry points", () => use.jetStreamAdded(setting, everything));
check("a strict TypeScript consumer", () => use.strictTypes(everything, libraries));
