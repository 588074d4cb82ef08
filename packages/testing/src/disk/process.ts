import { dirname, resolve } from "node:path";
import { scheduler } from "node:timers/promises";
import type { LogError } from "@log/errors";
import { systemError } from "@log/fs";
import { invalid } from "../check-options.js";
import type { Random } from "../random.js";
import type { Directory, Node } from "./directory.js";
import { Inode } from "./inode.js";
import type { Loss } from "./loss.js";
import type { Fault, Operation } from "./types.js";

const MESSAGES = {
  EIO: "i/o error",
  ENOSPC: "no space left on device",
  EMFILE: "too many open files",
  EACCES: "permission denied",
  EPERM: "operation not permitted",
  EBUSY: "resource busy or locked",
  ENOENT: "no such file or directory",
  ENOTDIR: "not a directory",
  EISDIR: "illegal operation on a directory",
  EEXIST: "file already exists",
  EBADF: "bad file descriptor",
  EXDEV: "rename between directories",
  ESRCH: "the simulated process is dead",
};
const FAULTS: readonly Fault[] = ["EIO", "ENOSPC", "EMFILE", "EACCES", "short"];

export function failure(action: string, path: string, code: keyof typeof MESSAGES): LogError {
  const cause = Object.assign(new Error(`${code}: ${MESSAGES[code]}`), { code, path });
  return systemError(action, path, cause);
}

/** What a process needs of the disk that it runs on. */
export interface Machine {
  readonly root: Directory;
  readonly random: Random;
  readonly canMap: boolean;
  readonly syncTurns: { min: number; max: number };
  capacityBytes(): number;
  /** Gives a new file or directory its number. */
  numbered<Made extends Node>(node: Made): Made;
  linkCountOf(node: Node): number;
  newLoss(): Loss;
  faultFor(operation: Operation): Fault | undefined;
}

/** A descriptor, a mapping or a lock. It keeps a deleted file's space in use. */
export interface Handle {
  readonly kind: "file" | "mapping" | "lock";
  readonly path: string;
  readonly node: Node;
}

/** All that a kill takes away, and the gate through which every operation passes. */
export class Process {
  readonly machine: Machine;
  readonly handles = new Set<Handle>();
  readonly watchers = new Set<{ directory: string; listener: () => void }>();
  #isDead = false;

  constructor(machine: Machine) {
    this.machine = machine;
  }

  get usedBytes(): number {
    const held = [...this.handles].map(({ node }) => node).filter((node) => node instanceof Inode);
    const files = new Set([...this.machine.root.files(), ...held]);
    return [...files].reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
  }

  get freeBytes(): number {
    const capacityBytes = this.machine.capacityBytes();
    if (capacityBytes === Number.POSITIVE_INFINITY) return capacityBytes;
    return Math.max(0, capacityBytes - this.usedBytes);
  }

  kill(): void {
    this.#isDead = true;
    this.handles.clear();
    this.watchers.clear();
  }

  /** Announces an operation, and gives the reason why it must not go ahead in full, if any. */
  faultOf(kind: Operation["kind"], path: string): Fault | "ESRCH" | undefined {
    const fault = this.#isDead ? undefined : this.machine.faultFor({ kind, path });
    // The listener itself may have pulled the plug.
    if (this.#isDead) return "ESRCH";
    if (fault === undefined || FAULTS.includes(fault)) return fault;
    throw invalid(`onOperation must return ${FAULTS.join(", ")} or undefined: ${String(fault)}.`);
  }

  /** Like `faultOf`, but throws the error. Returns whether the operation is to be short. */
  begin(kind: Operation["kind"], action: string, path: string): boolean {
    const fault = this.faultOf(kind, path);
    if (fault !== undefined && fault !== "short") throw failure(action, path, fault);
    return fault === "short";
  }

  /** The wait for the device: a few turns of the event loop, so that calls finish in any order. */
  latency(moreTurns = 0): Promise<void> {
    let turns = this.machine.random.pick([1, 1, 1, 2, 3]) + moreTurns;
    return new Promise((done) => {
      // Not setImmediate, which fake timers would hold back for good.
      const turn = (): unknown => (turns-- === 0 ? done() : scheduler.yield().then(turn));
      turn();
    });
  }

  syncLatency(): Promise<void> {
    const { min, max } = this.machine.syncTurns;
    return this.latency(min === max ? min : min + this.machine.random.below(max - min + 1));
  }

  notify(path: string): void {
    for (const watcher of this.watchers) {
      if (watcher.directory !== dirname(resolve(path))) continue;
      void scheduler.yield().then(() => this.watchers.has(watcher) && watcher.listener());
    }
  }
}
