import { isLogError } from "@log/errors";
import type { Segment } from "@log/segment";

/** Gives back what the segment has allocated ahead, for a caller who can do without the space. */
export function tryToGiveBackSpace(segment: Segment): void {
  try {
    segment.giveBackSpace();
  } catch (error) {
    // Blank space harms nothing, and the next roll or open cuts it.
    if (!isLogError(error)) throw error;
  }
}
