// The entry point of each process that the soak starts.
import { writeSync } from "node:fs";
import { type Brief, ROLES } from "./roles.js";

const COLLECT_EVERY_MS = 2000;

const brief: Brief = JSON.parse(process.argv[2] as string);

// However the soak ends, this pipe closes.
process.stdin.on("end", () => process.exit()).resume();
setInterval(() => globalThis.gc?.(), COLLECT_EVERY_MS);

// Written synchronously, so that all that was reported before a kill arrives.
await ROLES[brief.role](brief, (progress) => writeSync(1, `${JSON.stringify(progress)}\n`));
process.exit(1);
