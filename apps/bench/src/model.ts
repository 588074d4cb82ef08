// A row compares cases. One run of a case, in a process of its own, gives a sample.

export const PEERS = [
  "lmdb",
  "better-sqlite3",
  "classic-level",
  "async-append-only-log",
  "rocksdb-js",
] as const;

export const SUBJECTS = ["log", "bare", ...PEERS] as const;

export type PeerName = (typeof PEERS)[number];
export type SubjectName = (typeof SUBJECTS)[number];

export function packageOf(peer: PeerName): string {
  return peer === "rocksdb-js" ? "@harperfast/rocksdb-js" : peer;
}

export function isPeer(subject: SubjectName): subject is PeerName {
  return subject !== "log" && subject !== "bare";
}

export type Unit = "records/s" | "MB/s" | "ms" | "µs" | "MB" | "bytes" | "count" | "ratio";

export interface Metric {
  key: string;
  label: string;
  unit: Unit;
}

/** A figure for each metric that the platform lets a case measure, by key. */
export type Sample = Record<string, number | undefined>;

/** Where the code under test comes from. */
export interface Sources {
  /** The project that has our packed tarballs installed. Without one, the workspace serves. */
  packedDir?: string | undefined;
  /** Holds a project for each peer. */
  peersDir: string;
}

/** What a case is given, in its own process. */
export interface Context {
  sources: Sources;
  /** Empty, and removed afterwards. */
  dir: string;
  /** Where the case's fixture is, if it has one. */
  fixtureDir: string;
  /** Resolves to the seconds that `work` took. This is also what a CPU profile covers. */
  time(work: () => unknown): Promise<number>;
}

/** Data that is built once, for every case that names the same key. */
export interface Fixture {
  key: string;
  sizeBytes: number;
  build(context: Context): Promise<void>;
}

export interface Case {
  name: string;
  subject: SubjectName;
  /** How its promise differs from ours. */
  note?: string | undefined;
  fixture?: Fixture;
  /** The fixture that a run leaves in its `dir`, which then need not be built. */
  leaves?: Fixture;
  /** Takes so long that it is run only once. */
  isSlow?: boolean;
  run(context: Context): Promise<Sample>;
}

/** A bound on a count that every single run must keep. A run without the figure counts as 0. */
export interface Condition {
  metric: string;
  bound: "at least" | "at most";
  value: number;
  /** What is said of a case that breaks it. */
  otherwise: string;
}

/** A bound on a case's median or, with `against`, on its ratio to another median. */
export interface Target {
  of: string;
  /** The row's first by default. */
  metric?: string;
  /** A peer's name stands for the fastest of its cases. */
  against?: "fastest peer" | "fastest bare loop" | PeerName | { name: string };
  bound: "at least" | "at most" | "under";
  value: number;
  /** If one of these is broken the target is missed, whatever the median. */
  provided?: Condition[];
}

export interface Row {
  id: string;
  title: string;
  method: string;
  metrics: [Metric, ...Metric[]];
  cases: Case[];
  targets?: Target[];
  /** Subjects that cannot offer this work, and why. */
  absent?: Partial<Record<SubjectName, string>>;
  /** Drawn in the chart. */
  isHeadline?: boolean;
  /** Gives the same figures every time, so that one run is enough. */
  isExact?: boolean;
}

/** Thrown by a case that needs something which this machine lacks. */
export class Unavailable extends Error {}

/** What a case is called on the command line and in file names. */
export function caseId(row: Row, { name }: Case): string {
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return `${row.id}/${words.join("-")}`;
}
