// Usage: node scripts/fetch-node.mjs <version>. Fetches a release of Node, and prints its path.
import { nodeRelease } from "./node-release.mjs";

try {
  console.log(nodeRelease(process.argv[2] ?? "").path);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
