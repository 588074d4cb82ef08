// Usage: node scripts/pnpm.mjs <arguments>. Runs the pinned pnpm.
import { handOver } from "./hand-over.mjs";
import { fetchPnpm } from "./workspace.mjs";

fetchPnpm();
handOver("pnpm", process.argv.slice(2));
