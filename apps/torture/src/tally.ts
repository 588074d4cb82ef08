/** How much has been survived. Each count is of checks that ran and passed. */
export interface Tally {
  /** Simulated kills and power losses, each followed by a recovery and a comparison. */
  crashes: number;
  /** Runs in which a file operation was made to fail. */
  faults: number;
  /** Real processes killed with SIGKILL. */
  kills: number;
  /** Processes killed on a shared log: holders, those that were taking over, and clients. */
  sharedKills: number;
  /** Of those, holders that were ready. */
  holderKills: number;
  /** Of those, processes that had the lock, and were not yet ready. */
  takeoverKills: number;
  /** Holders that closed with calls in flight. */
  handovers: number;
  /** Processes stopped with SIGSTOP. */
  stops: number;
  /** Answers to calls on a shared log, each held against what it stored. */
  answers: number;
}

export function emptyTally(): Tally {
  return {
    crashes: 0,
    faults: 0,
    kills: 0,
    sharedKills: 0,
    holderKills: 0,
    takeoverKills: 0,
    handovers: 0,
    stops: 0,
    answers: 0,
  };
}

export function addTo(total: Tally, more: Tally): void {
  for (const name of Object.keys(total) as (keyof Tally)[]) total[name] += more[name];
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
