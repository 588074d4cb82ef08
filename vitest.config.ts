import { availableParallelism } from "node:os";
import { defaultExclude, defineConfig } from "vitest/config";

const ALL = ["{packages,apps}/*/{src,test}/**/*.test.ts", "tests/**/*.test.ts"];
/** These mock modules, move the clock or measure their process, so each file gets a new one. */
const ISOLATED = ["{packages/{fs,log,testing},apps/torture,tests}/**/*.test.ts"];

const common = {
  // Built packages run as Node loads them, which is both faster and what users get.
  server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
  testTimeout: 60_000,
  hookTimeout: 60_000,
};

export default defineConfig({
  test: {
    globalSetup: "scripts/test-setup.mjs",
    // One more than the cores, since many tests wait for servers, children and the disk.
    maxWorkers: availableParallelism() + 1,
    projects: [
      { test: { ...common, name: "isolated", include: ISOLATED } },
      {
        test: {
          ...common,
          name: "shared",
          include: ALL,
          exclude: [...defaultExclude, ...ISOLATED],
          isolate: false,
        },
      },
    ],
  },
});
