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
  /** As `inspect` gives it. It lasts through copies and crashes of the disk. */
  number = 0;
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

  /** One node may have several names: in the cache and on the disk, or through hard links. */
  clone(copies = new Map<Node, Node>()): Directory {
    const cloneOnce = (node: Node): Node => {
      const copy = copies.get(node) ?? (node instanceof Inode ? node.clone() : node.clone(copies));
      copy.number = node.number;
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

  afterPowerLoss(newLoss: () => Loss, survivors = new Map<Node, Node>()): Directory {
    const after = new Directory();
    after.entries = new Map(this.#durable);
    const loss = newLoss();
    for (const change of this.#unsynced) if (loss.spares()) apply(after.entries, change);
    for (const [name, node] of after.entries) {
      const survivor =
        survivors.get(node) ??
        (node instanceof Inode
          ? node.afterPowerLoss(newLoss)
          : node.afterPowerLoss(newLoss, survivors));
      survivor.number = node.number;
      survivors.set(node, survivor);
      after.entries.set(name, survivor);
    }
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
