// The root package, commit-log: the log, its shared and JetStream forms and logctl in one install.
// It is built from the sources, so that npm can build it during an install from git, without pnpm.
import { defineConfig, type Options } from "tsup";
import { dts, library, program } from "./tsup.base.js";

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

/** Entry points import each other by name, so that a program has one copy of each class. */
const byName: Options["esbuildPlugins"] = [
  {
    name: "entry-points",
    setup(build) {
      build.onResolve({ filter: /^@log\// }, ({ path }) =>
        path in ENTRY_POINTS ? { path: ENTRY_POINTS[path], external: true } : undefined,
      );
    },
  },
];

export default defineConfig([
  { ...library, entry: LIBRARIES, esbuildPlugins: byName, dts },
  { ...program, entry: { logctl: "apps/cli/src/main.ts" }, esbuildPlugins: byName },
]);
