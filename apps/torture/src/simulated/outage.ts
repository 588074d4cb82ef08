import type { Fault, Operation } from "@log/testing";
import type { Dice } from "../dice.js";

/** Makes one operation of a run fail, and in some styles the ones that follow it. */
export class Outage {
  /** What has failed so far. */
  readonly failed: Operation[] = [];
  readonly #at: number;
  readonly #dice: Dice;
  #style: "once" | "halfway" | "full disk" | "dead disk" | "over" | undefined;
  #count = 0;
  #hasBegun = false;

  /** `at` counts operations from 0. */
  constructor(at: number, dice: Dice) {
    this.#at = at;
    this.#dice = dice;
  }

  get hasBegun(): boolean {
    return this.#hasBegun;
  }

  /** Whether only files of the key index have failed, which no caller may notice. */
  get isInKeyIndex(): boolean {
    return this.failed.every(({ path }) => /\.keys(\.tmp)?$/.test(path));
  }

  end(): void {
    this.#style = "over";
  }

  faultFor(operation: Operation): Fault | undefined {
    const fault = this.#count++ === this.#at ? this.#begin(operation) : this.#continue(operation);
    if (fault !== undefined && fault !== "short") this.failed.push(operation);
    return fault;
  }

  toString(): string {
    const [first] = this.failed;
    return `a fault from operation ${this.#at} on${first ? ` (${first.kind} ${first.path})` : ""}`;
  }

  #begin({ kind }: Operation): Fault {
    this.#hasBegun = true;
    if (kind === "write") {
      this.#style = this.#dice.pick(["once", "halfway", "halfway", "full disk", "dead disk"]);
      return this.#style === "once" ? "ENOSPC" : "short";
    }
    this.#style = this.#dice.chance(0.2) ? "dead disk" : "once";
    return kind === "open" || kind === "create" || kind === "lock" ? "EMFILE" : "EIO";
  }

  #continue({ kind }: Operation): Fault | undefined {
    if (this.#style === "dead disk") return "EIO";
    if (kind !== "write" || (this.#style !== "halfway" && this.#style !== "full disk")) {
      return undefined;
    }
    if (this.#style === "halfway") this.end();
    return "ENOSPC";
  }
}
