import { statSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { Command, InvalidArgumentError } from "commander";
import { Campaign, type Goal } from "./campaign.js";

function integer(min: number, max: number) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be an integer from ${min} to ${max}.`);
  };
}

function directory(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  throw new InvalidArgumentError("It must be a directory.");
}

const flags = new Command("npm run torture --")
  .description("Crashes the log over and over, and checks that it keeps all that it promised.")
  .option("--crashes <count>", "simulated crashes, at least", integer(0, 2 ** 40), 1_000_000)
  .option("--kills <count>", "real writers to kill with SIGKILL", integer(0, 2 ** 30), 1000)
  .option(
    "--shared-kills <count>",
    "processes to kill on a shared log (default: as --kills)",
    integer(0, 2 ** 30),
  )
  .option("--seed <number>", "the seed of the first job", integer(0, 2 ** 31), 1)
  .option("--workers <count>", "processes to work in", integer(1, 1024), availableParallelism())
  .option("--dir <path>", "where the real logs are made", directory, tmpdir())
  .parse()
  .opts<Omit<Goal, "sharedKills"> & Partial<Goal>>();
const goal: Goal = { ...flags, sharedKills: flags.sharedKills ?? flags.kills };

const campaign = new Campaign(goal);
const startMs = performance.now();
const { isTTY } = process.stderr;
const clearLine = isTTY ? "\r\x1b[K" : "";

const count = (value: number) => Math.round(value).toLocaleString("en-US");

function status(): string {
  const { crashes, faults, kills, sharedKills } = campaign.tally;
  const seconds = count((performance.now() - startMs) / 1000);
  return `${count(crashes)} simulated crashes, ${count(faults)} failed operations, ${count(kills)} real kills and ${count(sharedKills)} on shared logs in ${seconds} s`;
}

function sharedDetails(): string {
  const { holderKills, takeoverKills, handovers, stops, answers } = campaign.tally;
  return `Shared logs: ${count(holderKills)} kills of a holder, ${count(takeoverKills)} during a takeover, ${count(handovers)} clean handovers, ${count(stops)} stops, ${count(answers)} answers checked.`;
}

function showProgress(): void {
  const { crashes, kills, sharedKills } = campaign.tally;
  const share =
    goal.crashes > 0
      ? crashes / goal.crashes
      : (kills + sharedKills) / (goal.kills + goal.sharedKills);
  const percent = Math.min(99, Math.floor(100 * share));
  process.stderr.write(`${clearLine}${percent}%: ${status()}${isTTY ? "" : "\n"}`);
}

const progress = setInterval(showProgress, isTTY ? 500 : 15_000);
const failure = await campaign.run();
clearInterval(progress);
process.stderr.write(clearLine);
if (failure === undefined) {
  console.log(`Nothing lost: ${status()}, from seed ${goal.seed}.`);
  if (goal.sharedKills > 0) console.log(sharedDetails());
} else {
  console.error(`FAILED after ${status()}.\n\n${failure}`);
  process.exitCode = 1;
}
