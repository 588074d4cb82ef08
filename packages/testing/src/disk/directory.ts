import { Inode } from "./inode.js";
import type { Loss } from "./loss.js";

export type Node = Inode | Directory;

/** Gives `name` to `node`, which loses any other; or, with no node, removes the name. */
interface Change {
  readonly name: string;
  readonly node: Node | undefined;
  readonly number: number;
}

/** A directory's names, twice: as the cache shows them, and as the disk holds them. */
export class Directory {
  entries = new Map<string, Node>();
  /** How many changes it has had. A sync covers those before it began. */
  changeCount = 0;
  #durable = new Map<string, Node>();
  #unsynced: Change[] = [];

  /** A create, a rename or a remove. Each is one step, which a crash cannot split. */
  set(name: string, node: Node | undefined): void {
    const change = { name, node, number: this.changeCount++ };
    apply(this.entries, change);
    this.#unsynced.push(change);
  }

  sync(changeCount: number): void {
    const covered = this.#unsynced.filter(({ number }) => number < changeCount);
    for (const change of covered) apply(this.#durable, change);
    this.#unsynced = this.#unsynced.slice(covered.length);
  }

  *files(): Generator<Inode> {
    for (const node of this.entries.values()) {
      if (node instanceof Inode) yield node;
      else yield* node.files();
    }
  }

  clone(): Directory {
    // One node may be under different names in the cache and on the disk.
    const copies = new Map<Node, Node>();
    const cloneOnce = (node: Node): Node => {
      const copy = copies.get(node) ?? node.clone();
      copies.set(node, copy);
      return copy;
    };
    const copy = new Directory();
    for (const [name, node] of this.entries) copy.entries.set(name, cloneOnce(node));
    for (const [name, node] of this.#durable) copy.#durable.set(name, cloneOnce(node));
    copy.#unsynced = this.#unsynced.map((one) => ({
      ...one,
      node: one.node && cloneOnce(one.node),
    }));
    copy.changeCount = this.changeCount;
    return copy;
  }

  afterPowerLoss(newLoss: () => Loss): Directory {
    const after = new Directory();
    after.entries = new Map(this.#durable);
    const loss = newLoss();
    for (const change of this.#unsynced) if (loss.spares()) apply(after.entries, change);
    for (const [name, node] of after.entries) after.entries.set(name, node.afterPowerLoss(newLoss));
    after.#durable = new Map(after.entries);
    return after;
  }
}

function apply(entries: Map<string, Node>, { name, node }: Change): void {
  if (node === undefined) {
    entries.delete(name);
    return;
  }
  for (const [other, held] of entries) if (held === node) entries.delete(other);
  entries.set(name, node);
}
