import type { Event, EventStore } from "./event-store.js";

/** What an event adds to a balance. */
interface Change {
  amount: number;
}

export type Bank = EventStore<Change>;

export function balanceOf(history: Event<Change>[]): number {
  return history.reduce((sum, { data }) => sum + data.amount, 0);
}

export function open(bank: Bank, account: string, amount: number): Promise<number> {
  return bank.execute(account, (history) => {
    if (history.length > 0) throw new Error(`${account} is open already`);
    return { type: "Opened", data: { amount } };
  });
}

export function withdraw(bank: Bank, account: string, amount: number): Promise<number> {
  return bank.execute(account, (history) => {
    const balance = balanceOf(history);
    if (amount > balance) throw new Error(`${account} has only ${balance}`);
    return { type: "Withdrawn", data: { amount: -amount } };
  });
}

/** A projection: it follows all the accounts, and gives their balances when the day ends. */
export async function balancesAtClose(bank: Bank): Promise<Map<string, number>> {
  const balances = new Map<string, number>();
  for await (const { entity, type, data } of bank.follow()) {
    if (type === "DayEnded") return balances;
    balances.set(entity, (balances.get(entity) ?? 0) + data.amount);
  }
  throw new Error("The store was closed before the day ended.");
}
