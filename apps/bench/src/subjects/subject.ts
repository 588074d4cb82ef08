import { createRequire } from "node:module";
import { join } from "node:path";
import type { Durability } from "@log/log";
import { type PeerName, packageOf, type Sources, type SubjectName } from "../model.js";
import type { Batch } from "../work/records.js";

/** A promise, or nothing from a subject that has done the work by the time it returns. */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement must fit
export type Pending = PromiseLike<unknown> | void;

/** Is shown each record of a scan, by one method or the other. */
export interface ScanVisitor {
  value(value: Uint8Array | undefined): void;
  /** For a subject that makes no object for a record. */
  within(bytes: Uint8Array, start: number, end: number): void;
}

/**
 * An open store, whose records are numbered from 0. Peers are appended to only while new. The
 * loops that read are the subject's own, so that each is written as its users would write it.
 */
export interface Handle {
  append(value: Buffer): Pending;
  appendBatch(batch: Batch): Pending;
  read(indexes: Uint32Array, visit: (index: number, value?: Uint8Array) => void): Pending;
  /** Reads the first `count` records. */
  scan(count: number, visit: ScanVisitor): Pending;
  /** Puts every append on disk. No row asks this of a peer. */
  sync?(): Pending;
  /** Whatever makes reads faster after a bulk load. */
  tidy?(): Pending;
  close(): Pending;
}

export interface Setup {
  sources: Sources;
  dir: string;
  durability: Durability;
  recordBytes: number;
}

/** One way to drive a subject. */
export interface Driver {
  name: string;
  subject: SubjectName;
  note?: string;
  /** Drivers with the same layout can open each other's stores. The subject's name by default. */
  layout?: string;
  open(setup: Setup): Promise<Handle>;
}

/** Peers are not in the workspace, so each driver declares the part of the interface it uses. */
export function loadPeer<Module>(sources: Sources, name: PeerName): Module {
  return createRequire(join(sources.peersDir, name, "package.json"))(packageOf(name));
}
