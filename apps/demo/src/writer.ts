// The process that gets killed. It prints the log's next offset after each acknowledged batch.
import { writeSync } from "node:fs";
import { Log } from "@log/log";
import { appendLines, type Job } from "./job.js";

/** It would otherwise finish a small file before the signal came. */
const LAST_SHARE = 0.9;

const job: Job = JSON.parse(process.argv[2] ?? "");
// Its input stays open for as long as the demo lives.
process.stdin.on("end", () => process.exit()).resume();

const log = await Log.open(job.dir, { segmentBytes: job.segmentBytes });
const to = Math.max(1, Math.floor(job.lineCount * LAST_SHARE));
await appendLines(log, job, to, () => writeSync(1, `${log.nextOffset}\n`));
if (log.nextOffset < to) throw new Error(`${job.file} has become shorter.`);
