// Usage: node scripts/pnpm.mjs <arguments>. Runs the pinned pnpm.
import { handOver } from "./hand-over.mjs";
import { fetchPnpm, installEnv } from "./workspace.mjs";

fetchPnpm();
handOver("pnpm", process.argv.slice(2), { env: installEnv });
