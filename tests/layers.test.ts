import { readdirSync, readFileSync } from "node:fs";
import { join, posix, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { packageAt, publishedPackages, workspacePackages } from "../scripts/packages.mjs";
import { root } from "../scripts/workspace.mjs";
import { violations } from "./layers/rules.js";
import { withSlashes } from "./support.js";

/** api/ holds reports, and the programs in scripts/smoke run in a project of their own. */
const SKIPPED = /^(node_modules|dist|packages|apps|api|smoke|\..*)$/;

function sourcesIn(dir) {
  return readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    const path = join(dir, entry.name);
    if (entry.isDirectory()) return SKIPPED.test(entry.name) ? [] : sourcesIn(path);
    return /\.[cm]?[jt]s$/.test(entry.name) ? [path] : [];
  });
}

const repository = [...workspacePackages(), packageAt(root)].map(({ dir, manifest }) => ({
  dir: withSlashes(relative(root, dir)) || ".",
  manifest,
  files: Object.fromEntries(
    sourcesIn(dir).map((path) => [withSlashes(relative(dir, path)), readFileSync(path, "utf8")]),
  ),
}));

/** The real manifests, and no source but `text` at `path`. */
function withFile(path, text) {
  const owner = repository.find(({ dir }) => path.startsWith(`${dir}/`) || dir === ".");
  return repository.map((pkg) => ({
    ...pkg,
    files: pkg === owner ? { [posix.relative(pkg.dir, path)]: text } : {},
  }));
}

function withDependency(name, field, other) {
  return repository.map(({ dir, manifest }) => ({
    dir,
    manifest:
      manifest.name === name
        ? { ...manifest, [field]: { ...manifest[field], [other]: "*" } }
        : manifest,
    files: {},
  }));
}

test("the repository keeps to its layers", () => {
  expect(repository.filter(({ files }) => Object.keys(files).length === 0)).toEqual([]);
  expect(violations(repository)).toEqual([]);
});

describe("the check", () => {
  const store = "packages/store/src/x.ts";
  const storeTest = "packages/store/src/x.test.ts";
  const app = "apps/cli/src/x.ts";

  test.for([
    [store, 'import { Log } from "@log/log";', "may not import @log/log"],
    [store, 'import type { Index } from "@log/index";', "may not import @log/index"],
    [store, 'export * from "@log/segment";', "may not import @log/segment"],
    [store, 'await import("@log/log");', "may not import @log/log"],
    [store, 'type T = import("@log/log").Log;', "may not import @log/log"],
    [store, 'import "@log/testing";', "may not import @log/testing"],
    [storeTest, 'import "@log/log";', "imports undeclared @log/log"],
    [app, 'import "@log/segment";', "imports undeclared @log/segment"],
    [store, 'import "@log/fs/dist/index.js";', "reaches past the exports of @log/fs"],
    [store, 'import "../../fs/src/libc.js";', "reaches into packages/fs/src/libc.js"],
    [storeTest, 'import "../../fs/dist/index.js";', "reaches into packages/fs/dist/index.js"],
    [storeTest, 'new URL("../../fs/src", import.meta.url);', "reaches into packages/fs/src"],
    ["tests/x.ts", 'import "../packages/fs/src/libc.js";', "reaches into packages/fs/src/libc.js"],
    [app, 'import "../node_modules/x/y.js";', "reaches into apps/cli/node_modules/x/y.js"],
    [store, 'import "../../../tests/x.js";', "reaches out of its package, to tests/x.js"],
    [store, 'import "koffi";', "loads native koffi"],
    [app, 'createRequire(import.meta.url)("mmap-io");', "loads native mmap-io"],
    [app, 'require("./addon.node");', "loads native code"],
    [store, "process.dlopen(module, path);", "loads native code"],
  ])("refuses, in %s, %s", ([path, text, problem]) => {
    expect(violations(withFile(path, text))).toEqual([`${path} ${problem}`]);
  });

  test.for([
    [store, 'import "@log/fs"; import "node:zlib"; import "./entry.js"; // import "@log/log";'],
    [storeTest, 'import "../../../tests/support.js"; import "@log/testing"; import "vitest";'],
    ["tests/x.ts", 'import "../packages/log/dist/index.js";'],
    [storeTest, 'new URL("../../../docs/format.md", import.meta.url);'],
    ["packages/fs/src/x.ts", 'import "koffi";'],
  ])("allows, in %s, %s", ([path, text]) => {
    expect(violations(withFile(path, text))).toEqual([]);
  });

  test.for([
    ["@log/store", "dependencies", "@log/index", "@log/store may not depend on @log/index"],
    ["@log/log", "peerDependencies", "@nats-io/jetstream", "@log/log may not depend on @nats-io"],
    ["@log/cli", "optionalDependencies", "koffi", "@log/cli depends on native koffi"],
    ["@log/index", "devDependencies", "@log/testing", "cycle: "],
  ])("refuses, in %s, %s on %s", ([name, field, other, problem]) => {
    expect(violations(withDependency(name, field, other))).toEqual([
      expect.stringContaining(problem),
    ]);
  });

  test("refuses a library that is not in the table", () => {
    expect(violations([{ dir: "packages/x", manifest: { name: "@log/x" }, files: {} }])).toEqual([
      "@log/x has no place in the table of layers",
    ]);
  });
});

describe("the root package", () => {
  const { manifest } = packageAt(root);
  const shipped = (of) => ({
    ...of.peerDependencies,
    ...of.optionalDependencies,
    ...of.dependencies,
  });

  test("has no workspace: range, which would stop npm installing it from git", () => {
    expect(JSON.stringify(manifest)).not.toContain('"workspace:');
  });

  test("asks for all that the packages bundled in it ask for", () => {
    const wanted = publishedPackages()
      .flatMap((pkg) => Object.entries(shipped(pkg.manifest)))
      .filter(([name]) => !name.startsWith("@log/"));
    expect(shipped(manifest)).toMatchObject(Object.fromEntries(wanted));
  });
});

test("commit-log, which changesets do not version, has the version of @log/log", () => {
  const versionIn = (dir) =>
    JSON.parse(readFileSync(join(root, dir, "package.json"), "utf8")).version;
  expect(versionIn(".")).toBe(versionIn("packages/log"));
});
