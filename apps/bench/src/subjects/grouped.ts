import { setImmediate as nextTurn } from "node:timers/promises";
import type { Driver, Handle } from "./subject.js";

function gathering(handle: Handle): Handle["append"] {
  let group: { values: Buffer[]; stored: Promise<unknown> } | undefined;
  async function store(values: Buffer[]): Promise<void> {
    await nextTurn();
    group = undefined;
    await handle.appendBatch({ values });
  }
  return (value) => {
    if (group === undefined) {
      const values: Buffer[] = [];
      group = { values, stored: store(values) };
    }
    group.values.push(value);
    return group.stored;
  };
}

/** Gives a peer the group commit that its user could write: a turn's appends are one batch. */
export function grouped(driver: Driver): Driver {
  return {
    ...driver,
    name: `${driver.name}, in groups`,
    async open(setup) {
      const handle = await driver.open(setup);
      return { ...handle, append: gathering(handle) };
    },
  };
}
