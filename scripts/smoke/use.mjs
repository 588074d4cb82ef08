// Usage: node use.mjs <package> <mapping>. Puts an installed package to work, as ESM and as
// CommonJS, and expects its files to be mapped by <mapping>.
import assert from "node:assert/strict";
import { mkdtempSync } from "node:fs";
import { createRequire } from "node:module";
import { USES } from "./uses.mjs";

const [, , name = "", mapping = ""] = process.argv;
const use = USES[name];
assert.ok(use, `${name} needs a function in scripts/smoke/uses.mjs`);

const require = createRequire(import.meta.url);
// Newer releases of Node can require an ES module, and would hide a missing CommonJS build.
assert.match(require.resolve(name), /\.cjs$/);
const [esm, cjs] = [await import(name), require(name)];
assert.deepEqual(Object.keys(cjs).sort(), Object.keys(esm).sort());
for (const module of /** @type {never[]} */ ([esm, cjs])) {
  await use(module, { dir: mkdtempSync("data-"), mapping });
}
