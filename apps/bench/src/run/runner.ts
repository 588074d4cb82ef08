import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, statfsSync } from "node:fs";
import { join } from "node:path";
import { type Case, caseId, type Row, type Sources, type SubjectName } from "../model.js";
import type { Progress } from "../report/progress.js";
import type { Measured } from "../report/results.js";
import { type Job, type Outcome, runJob } from "./job.js";

/** The most that a case writes besides its fixture, in a full run. */
const SCRATCH_BYTES = 1e9;

export interface RunSettings {
  runs: number;
  isQuick: boolean;
  sources: Sources;
  dataDir: string;
  profileDir: string | undefined;
  /** Subjects that did not install, and why. */
  missing: Map<SubjectName, string>;
  progress: Progress;
  signal: AbortSignal;
}

export function runsOf(row: Row, of: Case, runs: number): number {
  return row.isExact || of.isSlow ? 1 : runs;
}

/** Runs rows one after another, and keeps each fixture for as long as one of them needs it. */
export class Runner {
  readonly profiles: string[] = [];
  readonly #settings: RunSettings;
  readonly #fixtures = new Map<string, Outcome>();

  constructor(settings: RunSettings) {
    this.#settings = settings;
  }

  async measure(row: Row): Promise<Measured[]> {
    const { missing, progress } = this.#settings;
    const shortage = this.#shortage(row);
    const cases = row.cases.map(
      (of): Measured => ({ of, samples: [], skipped: shortage ?? missing.get(of.subject) }),
    );
    const { runs } = this.#settings;
    for (let run = 0; run < runs; run++) {
      // Each round begins one case further on, so that no case is always first or last.
      const start = run % cases.length;
      for (const measured of [...cases.slice(start), ...cases.slice(0, start)]) {
        const ownRuns = runsOf(row, measured.of, runs);
        if (run >= ownRuns) continue;
        if (measured.skipped === undefined && measured.failed === undefined) {
          this.#record(
            measured,
            await this.#runOnce(row, measured.of, `run ${run + 1} of ${ownRuns}`),
          );
        }
        progress.advance();
      }
    }
    return cases;
  }

  keepFixturesFor(rows: Row[]): void {
    const needed = new Set(rows.flatMap(({ cases }) => cases.map(({ fixture }) => fixture?.key)));
    for (const key of this.#fixtures.keys()) {
      if (needed.has(key)) continue;
      this.#fixtures.delete(key);
      this.#remove(join(this.#settings.dataDir, key));
    }
  }

  #record(measured: Measured, outcome: Outcome): void {
    if ("sample" in outcome) {
      measured.samples.push(outcome.sample);
      this.profiles.push(...outcome.profiles);
    } else {
      Object.assign(measured, outcome, { samples: [] });
    }
  }

  async #runOnce(row: Row, of: Case, label: string): Promise<Outcome> {
    const { progress, signal, dataDir, isQuick, sources, profileDir } = this.#settings;
    const dir = join(dataDir, "scratch");
    const fixtureDir = join(dataDir, of.fixture?.key ?? "none");
    const job: Job = { step: "run", caseId: caseId(row, of), isQuick, sources, dir, fixtureDir };
    if (of.fixture !== undefined) {
      let built = this.#fixtures.get(of.fixture.key);
      if (built === undefined) {
        progress.show(`${job.caseId}, building its data`);
        mkdirSync(fixtureDir);
        built = await runJob({ ...job, step: "build" }, signal);
        this.#fixtures.set(of.fixture.key, built);
      }
      if (!("sample" in built)) return built;
    }
    progress.show(`${job.caseId}, ${label}`);
    mkdirSync(dir);
    const outcome = await runJob({ ...job, profileDir }, signal);
    if (of.leaves !== undefined && "sample" in outcome && !this.#fixtures.has(of.leaves.key)) {
      renameSync(dir, join(dataDir, of.leaves.key));
      this.#fixtures.set(of.leaves.key, outcome);
    }
    this.#remove(dir);
    return outcome;
  }

  /** The sync makes the file system finish with the deletion before the next case begins. */
  #remove(dir: string): void {
    rmSync(dir, { recursive: true, force: true });
    const fd = openSync(this.#settings.dataDir, "r");
    fsyncSync(fd);
    closeSync(fd);
  }

  #shortage({ cases }: Row): string | undefined {
    const { dataDir, isQuick } = this.#settings;
    const toBuild = new Map<string, number>();
    for (const { leaves, fixture = leaves } of cases) {
      if (fixture && !this.#fixtures.has(fixture.key)) toBuild.set(fixture.key, fixture.sizeBytes);
    }
    const scratchBytes = isQuick ? SCRATCH_BYTES / 10 : SCRATCH_BYTES;
    const neededBytes = [...toBuild.values()].reduce((a, b) => a + b, scratchBytes);
    const { bavail, bsize } = statfsSync(dataDir);
    if (bavail * bsize >= neededBytes) return undefined;
    const gigabytes = (bytes: number) => `${(bytes / 1e9).toFixed(1)} GB`;
    return `needs ${gigabytes(neededBytes)} of disk, and ${gigabytes(bavail * bsize)} is free`;
  }
}
