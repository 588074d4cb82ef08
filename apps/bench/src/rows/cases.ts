// Turns a driver and a kind of work into a case.
import type { Durability } from "@log/log";
import type { Case, Context, Fixture, Metric } from "../model.js";
import type { Driver, Handle } from "../subjects/subject.js";
import {
  type Amount,
  Appender,
  all,
  randomReadRate,
  readBack,
  scan,
  warmUp,
} from "../work/loops.js";
import { Records, SMALL_BYTES } from "../work/records.js";

export const RATE: Metric = { key: "rate", label: "Records a second", unit: "records/s" };
export const EVENT_RATE: Metric = { ...RATE, label: "Events a second" };
export const THROUGHPUT: Metric = { key: "megabytes", label: "Throughput", unit: "MB/s" };

export interface AppendWork {
  durability: Durability;
  amount: Amount;
  recordBytes?: number;
  /** How many append one record at a time, or "batches". */
  writers: number | "batches";
}

/** What a fixture holds. */
export interface Contents {
  count: number;
  recordBytes: number;
}

export function caseOf({ name, subject, note }: Omit<Driver, "open">, run: Case["run"]): Case {
  return { name, subject, note, run };
}

/** Adds to what is said beside a driver's figure. */
export function noting<Noted extends Pick<Driver, "note">>(driver: Noted, note: string): Noted {
  return { ...driver, note: driver.note === undefined ? note : `${driver.note}; ${note}` };
}

/** Opens a new store for `work`, and afterwards reopens it to check what that appended. */
export async function appending<Result>(
  { sources, dir }: Context,
  driver: Driver,
  { durability, recordBytes = SMALL_BYTES }: Pick<AppendWork, "durability" | "recordBytes">,
  work: (appender: Appender, handle: Handle) => Promise<Result>,
): Promise<Result> {
  const setup = { sources, dir, durability, recordBytes };
  const records = new Records(recordBytes);
  const handle = await driver.open(setup);
  const appender = new Appender(handle, records);
  const result = await work(appender, handle);
  await handle.close();
  const reopened = await driver.open(setup);
  await readBack(reopened, records, appender.next);
  await reopened.close();
  return result;
}

export function appendCase(driver: Driver, work: AppendWork): Case {
  const { amount, writers, recordBytes = SMALL_BYTES } = work;
  return caseOf(driver, (context) =>
    appending(context, driver, work, async (appender) => {
      const append = (share: Amount) =>
        writers === "batches" ? appender.inBatches(share) : appender.singly(share, writers);
      await warmUp(
        amount.count,
        append,
        work.durability === "fsync" ? amount.limitMs * 3 : undefined,
      );
      return rates(await appender.rate(context, () => append(amount)), recordBytes);
    }),
  );
}

/** A store filled in batches. All drivers of one layout share it. */
export function filled(driver: Driver, { count, recordBytes }: Contents): Fixture {
  return {
    key: `${driver.layout ?? driver.subject}-${count}-${recordBytes}`,
    sizeBytes: count * (recordBytes + 20),
    async build({ sources, fixtureDir: dir }) {
      const handle = await driver.open({ sources, dir, durability: "flush", recordBytes });
      await new Appender(handle, new Records(recordBytes)).inBatches(all(count));
      await handle.tidy?.();
      await handle.close();
    },
  };
}

function readCase(
  driver: Driver,
  contents: Contents,
  measure: (context: Context, handle: Handle, records: Records) => Promise<number>,
): Case {
  const { recordBytes } = contents;
  const run: Case["run"] = async (context) => {
    const { sources, fixtureDir: dir } = context;
    const handle = await driver.open({ sources, dir, durability: "flush", recordBytes });
    const rate = await measure(context, handle, new Records(recordBytes));
    await handle.close();
    return rates(rate, recordBytes);
  };
  return { ...caseOf(driver, run), fixture: filled(driver, contents) };
}

export function scanCase(driver: Driver, contents: Contents): Case {
  const { count } = contents;
  return readCase(driver, contents, async (context, handle, records) => {
    await warmUp(count, (share) => scan(handle, records, share.count));
    return count / (await context.time(() => scan(handle, records, count)));
  });
}

export function randomReadCase(driver: Driver, contents: Contents, amount: Amount): Case {
  return readCase(driver, contents, (context, handle, records) =>
    randomReadRate(context, handle, records, contents.count, amount),
  );
}

function rates(rate: number, recordBytes: number) {
  return { rate, megabytes: (rate * recordBytes) / 1e6 };
}
