// "flush" promises that an acknowledged append outlives its process. A case must show that it does.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Case } from "../model.js";
import { Helper } from "../run/helper.js";
import type { Driver, Setup } from "../subjects/subject.js";
import { Appender, all, readBack } from "../work/loops.js";
import { Records, SMALL_BYTES } from "../work/records.js";

const COUNT = 1000;

/** In a helper process, which dies in the same turn in which its last append is acknowledged. */
export async function appendAndDie(driver: Driver, setup: Setup): Promise<void> {
  await new Appender(await driver.open(setup), new Records()).singly(all(COUNT));
  process.kill(process.pid, "SIGKILL");
}

/** After the run, a process that appends to another store is killed, and must have lost nothing. */
export function survivingKill(driver: Driver, timed: Case): Case {
  const run: Case["run"] = async (context) => {
    const sample = await timed.run(context);
    const dir = join(context.dir, "killed");
    mkdirSync(dir);
    const { sources } = context;
    const setup: Setup = { sources, dir, durability: "flush", recordBytes: SMALL_BYTES };
    await new Helper("flushAndDie", { name: driver.name, setup }).exited("SIGKILL");
    const reopened = await driver.open(setup);
    await readBack(reopened, new Records(), COUNT);
    await reopened.close();
    return sample;
  };
  return { ...timed, run };
}
