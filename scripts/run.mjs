// Usage: node scripts/run.mjs [command...]. Installs and builds what is stale, then runs the command.
import { resolve } from "node:path";
import { handOver } from "./hand-over.mjs";
import { build, root, userDir } from "./workspace.mjs";

build("build");
const [command, ...args] = process.argv.slice(2);
if (command === "node") {
  // Our programs take paths, which mean what they meant where the user typed them.
  const program = args.findIndex((arg) => !arg.startsWith("-"));
  const resolved = args.map((arg, at) => (at === program ? resolve(root, arg) : arg));
  handOver(command, resolved, { cwd: userDir });
} else if (command !== undefined) {
  handOver(command, args);
}
