// Usage: node scripts/run.mjs [command...]. Installs and builds what is stale, then runs the command.
import { handOver } from "./hand-over.mjs";
import { build } from "./workspace.mjs";

build("build");
const [command, ...args] = process.argv.slice(2);
if (command !== undefined) handOver(command, args);
