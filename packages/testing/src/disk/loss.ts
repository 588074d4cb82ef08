import type { Random } from "../random.js";

/** Bytes on their way to a place in a file. */
export interface Write {
  readonly position: number;
  readonly bytes: Uint8Array;
}

/** Even odds alone would almost never keep, or lose, all of a long write. */
const SURVIVAL_ODDS = [0, 0.5, 0.5, 0.8, 0.95, 1];

/** Decides what one file or directory keeps of its unsynced changes. */
export class Loss {
  readonly #random: Random;
  readonly #sectorBytes: number;
  readonly #odds: number;

  constructor(random: Random, sectorBytes: number) {
    this.#random = random;
    this.#sectorBytes = sectorBytes;
    this.#odds = random.pick(SURVIVAL_ODDS);
  }

  spares(): boolean {
    return this.#random.chance(this.#odds);
  }

  /** The size of a file that has had `sizes`, in order, from its last sync on. */
  sizeAmong(sizes: readonly number[]): number {
    if (this.spares()) return sizes.at(-1) as number;
    const [one, other] = [this.#random.pick(sizes), this.#random.pick(sizes)];
    if (this.#random.chance(0.7)) return one;
    return Math.min(one, other) + this.#random.below(Math.abs(one - other) + 1);
  }

  /** `write`, cut at the sectors' edges. */
  sectorsOf({ position, bytes }: Write): Write[] {
    const sectors: Write[] = [];
    for (let at = 0; at < bytes.length; ) {
      const end = at + this.#sectorBytes - ((position + at) % this.#sectorBytes);
      sectors.push({ position: position + at, bytes: bytes.subarray(at, end) });
      at = end;
    }
    return sectors;
  }

  /** Puts into `image` what the power loss leaves of a write within one sector. */
  land(sector: Write, image: Uint8Array, durable: Uint8Array): void {
    const { position, bytes } = sector;
    if (this.spares()) {
      image.set(bytes, position);
      return;
    }
    const fate = this.#random.pick(["lost", "lost", "zeroed", "torn", "scrambled"] as const);
    if (fate === "lost") return;
    const tear = this.#random.below(bytes.length);
    const keepsStart = this.#random.chance(0.5);
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      const isUnharmed = byte === durable[position + at];
      if (isUnharmed || (fate !== "zeroed" && at < tear === keepsStart))
        image[position + at] = byte;
      else if (fate === "zeroed") image[position + at] = 0;
      else if (fate === "scrambled") image[position + at] = this.#random.below(256);
    }
  }
}
