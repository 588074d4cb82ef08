import { availableParallelism } from "node:os";
import { defaultExclude, defineConfig } from "vitest/config";

const ALL = ["{packages,apps}/*/{src,test}/**/*.test.ts", "tests/**/*.test.ts"];
/** These mock modules, move the clock or measure their process, so each file gets a new one. */
const ISOLATED = ["{packages/{fs,log,testing},apps/torture,tests}/**/*.test.ts"];

/** These start many programs. They are `npm run test:programs`, which keeps `npm test` short. */
const PROGRAMS = [
  "tests/hosts.test.ts",
  "apps/cli/test/process.test.ts",
  "apps/{bench,demo}/test/*.test.ts",
  "apps/torture/test/torture.test.ts",
];

const common = {
  // Built packages run as Node loads them, which is both faster and what users get.
  server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
  testTimeout: 60_000,
  hookTimeout: 60_000,
};

const usual = [
  { name: "isolated", include: ISOLATED, exclude: [...defaultExclude, ...PROGRAMS] },
  {
    name: "shared",
    include: ALL,
    exclude: [...defaultExclude, ...ISOLATED, ...PROGRAMS],
    isolate: false,
  },
];

export default defineConfig(({ mode }) => ({
  test: {
    globalSetup: "scripts/test-setup.mjs",
    // One more than the cores, since many tests wait for servers, children and the disk.
    maxWorkers: availableParallelism() + 1,
    projects: (mode === "programs" ? [{ name: "programs", include: PROGRAMS }] : usual).map(
      (project) => ({ test: { ...common, ...project } }),
    ),
  },
}));
