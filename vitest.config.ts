import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{packages,apps}/*/{src,test}/**/*.test.ts", "tests/**/*.test.ts"],
    // Built packages run as Node loads them, which is both faster and what users get.
    server: { deps: { external: [/\/(packages|apps)\/[^/]+\/dist\//] } },
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
