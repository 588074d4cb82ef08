import type { Segment } from "@log/segment";
import { ignoringFailure } from "../support/errors.js";

/** For a caller who can do without the space. Blank space harms nothing, and a roll or open cuts it. */
export function tryToGiveBackSpace(segment: Segment): void {
  ignoringFailure(() => segment.giveBackSpace());
}
