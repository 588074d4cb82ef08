import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Bank, balanceOf, balancesAtClose, open, withdraw } from "./bank.js";
import { EventStore } from "./event-store.js";

async function tell(what: string, commands: Promise<number>[]): Promise<void> {
  const refused = (await Promise.allSettled(commands)).filter((one) => one.status === "rejected");
  console.log(`${what}: ${commands.length - refused.length} stored, ${refused.length} refused.`);
  for (const { reason } of refused) console.log(`  ${reason}`);
}

async function work(bank: Bank): Promise<void> {
  const openings = Array.from({ length: 50 }, (_, n) => open(bank, `account-${n}`, 100));
  await tell("50 accounts opened at once", openings);
  const withdrawals = Array.from({ length: 4 }, () => withdraw(bank, "account-7", 30));
  await tell("4 withdrawals of 30 from one account at once", withdrawals);

  // The sender of a payment heard no answer, and sends it again under the same number.
  const producer = { id: "payments", sequence: 0 };
  const pay = () => bank.record("account-7", { type: "Paid", data: { amount: 5 } }, { producer });
  console.log(`A payment sent twice is at offset ${await pay()} and offset ${await pay()}.`);
  await bank.record("bank", { type: "DayEnded", data: { amount: 0 } });
}

const dir = await mkdtemp(join(tmpdir(), "example-events-"));
try {
  await using bank: Bank = await EventStore.open(dir);
  const [balances] = await Promise.all([balancesAtClose(bank), work(bank)]);
  const total = [...balances.values()].reduce((sum, balance) => sum + balance);
  console.log(`The projection followed ${balances.size} accounts to a total of ${total}.`);
  const history = await bank.load("account-7");
  console.log(
    `account-7 has ${balanceOf(history)}: ${history.map(({ type }) => type).join(", ")}.`,
  );
} finally {
  await rm(dir, { recursive: true });
}
