import type { SealedSegment } from "../directory/manifest.js";
import { stemOf } from "../directory/names.js";
import type { Writer } from "../write/writer.js";

/**
 * Lists `outputs` in the place of `inputs`, and returns the segments that this dropped. If it fails,
 * or if a trim has taken all the inputs, the outputs are deleted.
 */
export async function replaceSegments(
  { updates }: Writer,
  inputs: SealedSegment[],
  outputs: SealedSegment[],
): Promise<SealedSegment[] | undefined> {
  const stems = new Set(inputs.map(stemOf));
  let dropped: SealedSegment[] | undefined;
  try {
    dropped = await updates.apply(({ sealed }) => {
      // A trim may have taken the first of the inputs meanwhile, or all of them.
      const at = sealed.findIndex((segment) => stems.has(stemOf(segment)));
      if (at < 0) return undefined;
      const later = sealed.slice(at).filter((segment) => !stems.has(stemOf(segment)));
      // It may also have passed a time on to the first that it left.
      const { firstWrittenAt, baseOffset } = sealed[at] as SealedSegment;
      const isPassedOn = inputs.some(
        (one) => one.baseOffset === baseOffset && one.firstWrittenAt < firstWrittenAt,
      );
      const dated = outputs.map((one) =>
        isPassedOn && one.firstWrittenAt < firstWrittenAt ? { ...one, firstWrittenAt } : one,
      );
      return { sealed: sealed.slice(0, at).concat(dated, later) };
    });
  } finally {
    if (dropped === undefined) for (const output of outputs) await updates.discard(output);
  }
  return dropped;
}
