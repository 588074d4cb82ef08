// Usage: npm run test:node -- <version> [vitest arguments]. `npm test` under another release of Node.
import { handOver } from "./hand-over.mjs";
import { nodeRelease } from "./node-release.mjs";
import { root, step } from "./workspace.mjs";

const [version = "", ...args] = process.argv.slice(2);
if (!/^\d+(\.\d+){0,2}$/.test(version)) {
  console.error("Name a release of Node, as in: npm run test:node -- 24");
  process.exit(2);
}
const { path, env } = nodeRelease(version);
console.error(`Testing on Node ${step(path, ["--version"]).trim()}`);
handOver(path, ["scripts/run.mjs", "vitest", "run", ...args], { cwd: root, env });
