import { Log } from "@log/log";
import { appendAndCrash } from "./crash.js";
import { appendLines, checkLines, type Job, planJob } from "./job.js";
import { counted, heading, printable, rate, sample, say, size } from "./print.js";

const MAX_RANDOM_READS = 200_000;

/** Takes the lines of `file` through a new log in `dir`, and a crash. Throws if any goes astray. */
export async function tour(file: string, name: string, dir: string): Promise<void> {
  const job = await planJob(file, dir);
  console.log(
    `Input: ${printable(name)}, ${counted(job.lineCount, "line")}, ${size(job.sizeBytes)}`,
  );

  heading("1. Append in another process, and kill it partway");
  const acknowledged = await appendAndCrash(job);
  say(`SIGKILL came after ${counted(acknowledged, "record")} had been acknowledged.`);

  heading("2. Reopen, and check the log against the input");
  const startMs = performance.now();
  await using log = await Log.open(dir, { segmentBytes: job.segmentBytes });
  const openMs = (performance.now() - startMs).toFixed(1);
  const { cutBytes } = log.recovery;
  const cut = cutBytes > 0 ? `, and cut off ${size(cutBytes)} of an unfinished write` : "";
  say(`Opened in ${openMs} ms with ${counted(log.nextOffset, "record")}${cut}.`);
  await checkLines(log, job, Math.max(acknowledged, log.nextOffset));
  say("✓ Every acknowledged record is there, byte for byte.");

  heading("3. Append the rest");
  await appendRest(log, job);

  heading("4. Read by offset");
  readByOffset(log);

  heading("5. Scan");
  await scan(log);

  console.log("\nNothing was lost. For careful figures, run: npm run bench");
}

async function appendRest(log: Log, job: Job): Promise<void> {
  const count = job.lineCount - log.nextOffset;
  const elapsedMs = await appendLines(log, job, job.lineCount);
  say(count > 0 ? rate(count, "record", elapsedMs) : "There was no more.");
  await checkLines(log, job, job.lineCount);
  const { segments, sizeBytes } = await log.stats();
  say(`✓ The log equals the input: ${counted(segments.length, "segment")}, ${size(sizeBytes)}.`);
}

function readByOffset(log: Log): void {
  const { nextOffset } = log;
  for (const offset of new Set([0, Math.floor(nextOffset / 2), nextOffset - 1])) {
    const label = String(offset).padStart(String(nextOffset - 1).length);
    say(`${label}  ${sample(log.readSync(offset).value)}`);
  }
  const count = Math.min(MAX_RANDOM_READS, nextOffset);
  const startMs = performance.now();
  for (let done = 0; done < count; done++) log.readSync(Math.floor(Math.random() * nextOffset));
  say(rate(count, "random read", performance.now() - startMs));
}

async function scan(log: Log): Promise<void> {
  let count = 0;
  const startMs = performance.now();
  for await (const batch of log.batches()) count += batch.length;
  say(rate(count, "record", performance.now() - startMs));
}
