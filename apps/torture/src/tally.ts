/** How much has been survived. Each count is of checks that ran and passed. */
export interface Tally {
  /** Simulated kills and power losses, each followed by a recovery and a comparison. */
  crashes: number;
  /** Runs in which a file operation was made to fail. */
  faults: number;
  /** Real processes killed with SIGKILL. */
  kills: number;
}

export function emptyTally(): Tally {
  return { crashes: 0, faults: 0, kills: 0 };
}

export function addTo(total: Tally, { crashes, faults, kills }: Tally): void {
  total.crashes += crashes;
  total.faults += faults;
  total.kills += kills;
}

/** Says where a failure happened. Nested, the places read from the outermost in. */
export async function within(place: { toString(): string }, work: () => Promise<void>) {
  try {
    await work();
  } catch (error) {
    if (error instanceof Error) error.message = `${place}:\n${error.message}`;
    throw error;
  }
}
