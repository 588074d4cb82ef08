import { type FileSystem, windowsFs } from "@log/fs";
import { checkInteger, checkOptions, invalid } from "../check-options.js";
import { Random } from "../random.js";
import { Directory, type Node } from "./directory.js";
import { Loss } from "./loss.js";
import { linkedCopyOf, nodeAt, place } from "./operator.js";
import { Process } from "./process.js";
import { simulatedFs } from "./simulated-fs.js";
import type { Fault, Operation, SimulatedDiskOptions } from "./types.js";
import { windowsCalls } from "./windows-calls.js";

/**
 * A disk in memory that is as unkind as `FileSystem` allows. The fault model:
 *
 * - **Power loss.** Each sector of each unsynced write is kept, lost, zeroed, torn or scrambled,
 *   whatever became of the others. Only bytes that the write changes from what is durable are
 *   harmed. A file ends at any size within those it has had since its last sync. Each create,
 *   rename and remove since its directory's last sync is kept or undone, whole, in any combination.
 * - **Kill.** The cache survives, still unsynced. Descriptors, mappings and locks end, and every
 *   later call by the dead process throws and changes nothing.
 * - **Errors.** Any operation can fail, and then has no effect; reads and writes can be short.
 * - **A failed sync** drops some of the writes that it covered. They still read back, but reach
 *   the disk only if they are written again. Every descriptor then open on the file hears of it,
 *   once, at its next sync; one opened later does not.
 * - **A sync covers** what came before its call, and does so only once it has resolved.
 * - **Mappings** see later writes, and show poison past the end of the file and after `unmap`.
 * - **A write through a mapping** is two `"write"` operations, split at any byte and in either order.
 *   They ignore faults, and no watcher hears of them.
 *
 * Synced bytes never change by themselves. To test damage, write it.
 */
export class SimulatedDisk {
  /**
   * Called before each operation takes effect. It may return a fault for that operation, and may
   * call `kill`, `powerLoss` or `clone`.
   */
  onOperation: ((operation: Operation) => Fault | undefined) | undefined;
  readonly #random: Random;
  readonly #sectorBytes: number;
  readonly #canMap: boolean;
  readonly #rules: "posix" | "windows";
  readonly #syncTurns: { min: number; max: number };
  #capacityBytes = Number.POSITIVE_INFINITY;
  #root = new Directory();
  #nodeCount = 0;
  /** Until there are hard links, nobody has to count them. */
  #hasLinks = false;
  #running: { process: Process; fs: FileSystem } | undefined;

  /** An empty disk, which has only its root directory. */
  constructor(options: SimulatedDiskOptions = {}) {
    checkOptions("SimulatedDisk", options, [
      "seed",
      "sectorBytes",
      "mapping",
      "syncTurns",
      "rules",
    ]);
    const { rules = "posix" } = options;
    if (rules !== "posix" && rules !== "windows")
      throw invalid('rules must be "posix" or "windows".');
    this.#rules = rules;
    const { seed = 1, sectorBytes = 512, mapping = true, syncTurns = { min: 0, max: 0 } } = options;
    if (typeof mapping !== "boolean") throw invalid("mapping must be true or false.");
    this.#random = new Random(checkInteger("seed", seed, 0));
    this.#sectorBytes = checkInteger("sectorBytes", sectorBytes, 1);
    this.#canMap = mapping;
    checkOptions("syncTurns", syncTurns, ["min", "max"]);
    const min = checkInteger("syncTurns.min", syncTurns.min, 0);
    this.#syncTurns = { min, max: checkInteger("syncTurns.max", syncTurns.max, min) };
  }

  /** The file system of the process now running. After a crash, read this again for the next. */
  get fs(): FileSystem {
    return this.#run().fs;
  }

  /** The most that all files together may hold: growth past it is `ENOSPC`. No limit at first. */
  get capacityBytes(): number {
    return this.#capacityBytes;
  }

  set capacityBytes(bytes: number) {
    const isUnlimited = bytes === Number.POSITIVE_INFINITY;
    this.#capacityBytes = isUnlimited ? bytes : checkInteger("capacityBytes", bytes, 0);
  }

  /** The size of all files, with those that are deleted but still open or mapped. */
  get usedBytes(): number {
    return this.#run().process.usedBytes;
  }

  /** What the process holds, such as `"lock /log"`: its files, mappings, locks and watches. */
  get openHandles(): string[] {
    const { handles, watchers } = this.#run().process;
    return [
      ...[...handles].map(({ kind, path }) => `${kind} ${path}`),
      ...[...watchers].map(({ directory }) => `watch ${directory}`),
    ];
  }

  /** Like `mv`, to a path that is free. Open files stay open. */
  move(from: string, to: string): void {
    const node = nodeAt(this.#root, from);
    place(this.#root, to, node);
    place(this.#root, from, undefined);
  }

  /** Like `rm -r`. Open files stay open. */
  removeAll(path: string): void {
    place(this.#root, path, undefined);
  }

  /** Like `cp -al`, of a directory: the copy has the same files under new names. */
  copyWithLinks(from: string, to: string): void {
    const source = nodeAt(this.#root, from);
    if (!(source instanceof Directory)) throw invalid(`${from} is not a directory.`);
    place(
      this.#root,
      to,
      linkedCopyOf(source, () => this.#numbered(new Directory())),
    );
    this.#hasLinks = true;
  }

  /** Ends the process, as SIGKILL does. */
  kill(): void {
    this.#running?.process.kill();
    this.#running = undefined;
  }

  /** Ends the process, and loses some of what was not synced. */
  powerLoss(): void {
    this.kill();
    this.#root = this.#root.afterPowerLoss(() => this.#newLoss());
  }

  /**
   * An independent disk, as this one would be after a `kill`, but with no `onOperation`. It is
   * cheap and disturbs nothing, so one run can be crashed at every operation, under many seeds.
   */
  clone(seed = 1): SimulatedDisk {
    const copy = new SimulatedDisk({
      seed,
      sectorBytes: this.#sectorBytes,
      mapping: this.#canMap,
      syncTurns: this.#syncTurns,
      rules: this.#rules,
    });
    copy.#root = this.#root.clone();
    copy.#capacityBytes = this.#capacityBytes;
    copy.#nodeCount = this.#nodeCount;
    copy.#hasLinks = this.#hasLinks;
    return copy;
  }

  #numbered<Made extends Node>(node: Made): Made {
    node.number = ++this.#nodeCount;
    return node;
  }

  #linkCountOf(node: Node): number {
    if (!this.#hasLinks || node instanceof Directory) return 1;
    return [...this.#root.files()].filter((file) => file === node).length;
  }

  #newLoss(): Loss {
    return new Loss(this.#random, this.#sectorBytes);
  }

  #run(): { process: Process; fs: FileSystem } {
    if (this.#running !== undefined) return this.#running;
    const process = new Process({
      root: this.#root,
      random: this.#random,
      canMap: this.#canMap,
      syncTurns: this.#syncTurns,
      capacityBytes: () => this.#capacityBytes,
      numbered: (node) => this.#numbered(node),
      linkCountOf: (node) => this.#linkCountOf(node),
      newLoss: () => this.#newLoss(),
      faultFor: (operation) => this.onOperation?.(operation),
    });
    const fs = this.#rules === "windows" ? windowsFs(windowsCalls(process)) : simulatedFs(process);
    this.#running = { process, fs };
    return this.#running;
  }
}
