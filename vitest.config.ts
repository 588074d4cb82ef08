import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{packages,apps}/*/{src,test}/**/*.test.ts", "tests/**/*.test.ts"],
    globalSetup: "scripts/test-setup.mjs",
    // Built packages run as Node loads them, which is both faster and what users get.
    server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
    // One more than the cores, since many tests wait for servers, children and the disk.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
