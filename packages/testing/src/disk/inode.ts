import type { Loss, Write } from "./loss.js";

/** What a mapping shows where touching a real one would kill the process. */
const POISON = 0xdb;
const POISONED_BYTES = 4096;
const EMPTY = new Uint8Array(0);

type Change = (Write | { readonly sizeBytes: number }) & { readonly number: number };

/** A file, twice: as the cache shows it, and as the disk holds it with the changes on their way. */
export class Inode {
  /** As `inspect` gives it. It lasts through copies and crashes of the disk. */
  number = 0;
  sizeBytes: number;
  /** How many changes it has had. A sync covers those before it began. */
  changeCount = 0;
  /** How many of its syncs have failed. */
  failureCount = 0;
  #cache: Uint8Array;
  /** Copies share their memory until they are written to. */
  #ownsCache = false;
  /** Never written in place. */
  #durable: Uint8Array;
  #unsynced: Change[] = [];
  #mappings: Uint8Array[] = [];

  constructor(durable: Uint8Array = EMPTY) {
    this.#cache = durable;
    this.#durable = durable;
    this.sizeBytes = durable.length;
  }

  read(position: number, length: number): Uint8Array {
    return this.#cache.subarray(position, Math.min(position + length, this.sizeBytes));
  }

  write(position: number, source: Uint8Array): void {
    const bytes = paddedCopy(source, source.length);
    if (position + bytes.length > this.sizeBytes) this.resize(position + bytes.length);
    this.#own(this.sizeBytes).set(bytes, position);
    this.#unsynced.push({ position, bytes, number: this.changeCount++ });
    for (const mapped of this.#mappings) this.#show(mapped, position, position + bytes.length);
  }

  resize(sizeBytes: number): void {
    const before = this.sizeBytes;
    if (sizeBytes === before) return;
    if (sizeBytes > before) this.#own(sizeBytes).fill(0, before, sizeBytes);
    this.sizeBytes = sizeBytes;
    this.#unsynced.push({ sizeBytes, number: this.changeCount++ });
    for (const mapped of this.#mappings) {
      this.#show(mapped, before, sizeBytes);
      mapped.fill(POISON, sizeBytes, Math.max(before, sizeBytes + POISONED_BYTES));
    }
  }

  /** Makes the first `changeCount` changes durable. */
  sync(changeCount: number): void {
    const covered = this.#unsynced.filter(({ number }) => number < changeCount);
    if (covered.length === 0) return;
    this.#unsynced = this.#unsynced.slice(covered.length);
    const sizes = this.#sizesThrough(covered);
    const image = this.#imageFor(sizes);
    for (const change of covered) {
      if ("bytes" in change) image.set(change.bytes, change.position);
      else image.fill(0, change.sizeBytes);
    }
    this.#durable = image.subarray(0, sizes.at(-1));
  }

  /** What a failed sync does: some sectors stay in the cache, and no later sync writes them. */
  dropWrites(changeCount: number, loss: Loss): void {
    this.failureCount++;
    this.#unsynced = this.#unsynced.flatMap((change) => {
      if (change.number >= changeCount || !("bytes" in change)) return change;
      const spared = loss.sectorsOf(change).filter(() => loss.spares());
      return spared.map((sector) => ({ ...sector, number: change.number }));
    });
  }

  map(lengthBytes: number): Uint8Array {
    // Uninitialised, because most of a roomy mapping is never touched.
    const mapped = new Uint8Array(Buffer.allocUnsafeSlow(lengthBytes).buffer);
    this.#show(mapped, 0, this.sizeBytes);
    mapped.fill(POISON, this.sizeBytes, this.sizeBytes + POISONED_BYTES);
    this.#mappings.push(mapped);
    return mapped;
  }

  unmap(mapped: Uint8Array): void {
    this.#mappings = this.#mappings.filter((other) => other !== mapped);
    mapped.fill(POISON, 0, this.sizeBytes);
  }

  clone(): Inode {
    const copy = new Inode(this.#durable);
    copy.#cache = this.#cache;
    copy.#unsynced = this.#unsynced.slice();
    copy.sizeBytes = this.sizeBytes;
    copy.changeCount = this.changeCount;
    this.#ownsCache = false;
    return copy;
  }

  afterPowerLoss(newLoss: () => Loss): Inode {
    if (this.#unsynced.length === 0) return new Inode(this.#durable);
    const loss = newLoss();
    const sizes = this.#sizesThrough(this.#unsynced);
    const image = this.#imageFor(sizes);
    let sizeBytes = this.#durable.length;
    for (const change of this.#unsynced) {
      if ("bytes" in change) {
        for (const sector of loss.sectorsOf(change)) loss.land(sector, image, this.#durable);
      } else {
        if (change.sizeBytes < sizeBytes && loss.spares()) image.fill(0, change.sizeBytes);
        sizeBytes = change.sizeBytes;
      }
    }
    return new Inode(image.subarray(0, loss.sizeAmong(sizes)));
  }

  #sizesThrough(changes: readonly Change[]): number[] {
    const sizes = [this.#durable.length];
    for (const change of changes) if ("sizeBytes" in change) sizes.push(change.sizeBytes);
    return sizes;
  }

  /** The durable bytes, with room for the largest of `sizes`. */
  #imageFor(sizes: readonly number[]): Uint8Array {
    const largest = sizes.reduce((a, b) => Math.max(a, b));
    return paddedCopy(this.#durable, largest);
  }

  /** The cache, free to be written up to `sizeBytes`. */
  #own(sizeBytes: number): Uint8Array {
    if (!this.#ownsCache || sizeBytes > this.#cache.length) {
      this.#cache = paddedCopy(this.read(0, this.sizeBytes), Math.ceil(sizeBytes * 1.5));
      this.#ownsCache = true;
    }
    return this.#cache;
  }

  #show(mapped: Uint8Array, start: number, end: number): void {
    const stop = Math.min(end, mapped.length);
    if (start < stop) mapped.set(this.#cache.subarray(start, stop), start);
  }
}

/** `bytes`, padded with zeros. Node's pool makes small copies several times cheaper. */
function paddedCopy(bytes: Uint8Array, lengthBytes: number): Uint8Array {
  const { buffer, byteOffset } = Buffer.allocUnsafe(lengthBytes);
  const copy = new Uint8Array(buffer, byteOffset, lengthBytes);
  copy.set(bytes);
  return copy.fill(0, bytes.length);
}
