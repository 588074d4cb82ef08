// The root package, commit-log: the log, its shared and JetStream forms and logctl in one install.
// It is built from the sources, so that npm can build it during an install from git, without pnpm.
import { resolve } from "node:path";
import { defineConfig, type Options } from "tsup";
import { dts, library, program } from "./tsup.base.js";

type Plugin = NonNullable<Options["esbuildPlugins"]>[number];

const LIBRARIES = {
  index: "packages/log/src/index.ts",
  shared: "packages/shared/src/index.ts",
  jetstream: "packages/jetstream/src/index.ts",
};
const ENTRY_POINTS: Record<string, string> = {
  "@log/log": "commit-log",
  "@log/shared": "commit-log/shared",
  "@log/jetstream": "commit-log/jetstream",
};
/** All that @log/shared may import. */
const CORE = ["@log/errors", "@log/fs", "@log/segment", "@log/log", "@log/log/backend"];

/** Entry points import each other by name, so that a program has one copy of each class. */
const byName: Plugin = {
  name: "entry-points",
  setup(build) {
    build.onResolve({ filter: /^@log\// }, ({ path }) =>
      path in ENTRY_POINTS ? { path: ENTRY_POINTS[path], external: true } : undefined,
    );
  },
};

/**
 * commit-log/shared needs more of the log than commit-log exports. So the log's code is in a file
 * that is not exported, `core`, and both of them import that.
 */
const fromCore: Plugin = {
  name: "from-core",
  setup(build) {
    const core = build.initialOptions.format === "cjs" ? "./core.cjs" : "./core.js";
    build.onResolve({ filter: /./ }, ({ path, importer }) =>
      CORE.includes(path) || importer === resolve(LIBRARIES.index)
        ? { path: core, external: true }
        : undefined,
    );
  },
};

/** Makes the log's entry point export all of `CORE`. */
const asCore: Plugin = {
  name: "as-core",
  setup(build) {
    build.onResolve({ filter: /./ }, ({ kind }) =>
      kind === "entry-point" ? { path: "core", namespace: "core" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "core" }, () => ({
      contents: CORE.map((name) => `export * from "${name}";`).join("\n"),
      resolveDir: resolve(),
    }));
  },
};

const { index, shared, jetstream } = LIBRARIES;

export default defineConfig([
  { ...library, entry: { core: index }, esbuildPlugins: [asCore] },
  { ...library, entry: { index, shared }, esbuildPlugins: [fromCore] },
  { ...library, entry: { jetstream }, esbuildPlugins: [byName] },
  { ...library, entry: LIBRARIES, dts: { ...dts, only: true } },
  { ...program, entry: { logctl: "apps/cli/src/main.ts" }, esbuildPlugins: [byName] },
]);
