import { MESSAGES_EACH, openDeadLetters, openInbox, openOutbox } from "./logs.js";
import { Tally } from "./tally.js";
import { Team } from "./team.js";

const CUSTOMERS = [
  ["ada", "alan"],
  ["barbara", "brian"],
  ["carol", "charles"],
];
const TOTAL = CUSTOMERS.flat().length * MESSAGES_EACH;

/** Starts the others, kills two of them on the way, and watches what is delivered. */
export async function direct(dir: string): Promise<void> {
  await using inbox = await openInbox(dir);
  await using deadLetters = await openDeadLetters(dir);
  const outbox = await openOutbox(dir);
  await outbox.append({ to: "nobody", n: 0 }, { key: "nobody" });
  await outbox.close();

  await using team = new Team();
  for (const customers of CUSTOMERS) team.start({ dir, role: "producer", customers });
  team.start({ dir, role: "worker" });
  team.start({ dir, role: "worker" });
  const [holder, worker] = await Promise.all([team.next("holder"), team.next("worker")]);
  console.log(`Three producers write ${TOTAL} messages, for a worker and its standby.`);

  const tally = new Tally();
  async function until(count: number): Promise<void> {
    const from = tally.delivered + tally.repeats;
    for await (const { value } of inbox.records({ from, follow: true })) {
      tally.add(value);
      if (tally.delivered === count) return;
    }
  }

  await until(TOTAL / 4);
  await team.replace(holder);
  console.log("Killed the producer that held the outbox, and started it again.");

  await until(TOTAL / 2);
  await Promise.all([team.next("worker"), team.end(worker, "SIGKILL")]);
  console.log("Killed the worker. Its standby has taken over.");

  await until(TOTAL);
  console.log(`All ${tally.delivered} were delivered, each customer's in order.`);
  console.log(`${tally.repeats} came again, from after the killed worker's last commit.`);

  for await (const { value, headers } of deadLetters.records({ follow: true, limit: 1 })) {
    console.log(`A dead letter, to ${value.to}: ${headers?.error}`);
  }
}
