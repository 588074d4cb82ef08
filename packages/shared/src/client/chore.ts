import { LogError } from "@log/errors";
import type { TaskOptions } from "@log/log";
import { onAbort } from "@log/log/backend";
import { tickOf } from "../deadline.js";
import type { Link } from "../link.js";
import type { Watch } from "../route.js";
import { Disconnected } from "../wire/channel.js";
import type { Chore, Result } from "../wire/messages.js";

/** Has the holder do `chore`, and if that one goes, the next. Any of the `signals` stops it. */
export async function delegate<T>(
  link: Link<T>,
  chore: Chore,
  signals: readonly AbortSignal[] = [],
  onProgress?: TaskOptions["onProgress"],
): Promise<Result> {
  for (const signal of signals) signal.throwIfAborted();
  const stopper = new AbortController();
  const stopped = new Promise<never>((_, reject) => {
    onAbort(stopper.signal, () => reject(stopper.signal.reason));
  });
  const leaves = signals.map((signal) => onAbort(signal, () => stopper.abort(signal.reason)));
  const deadline = link.deadline(() => {
    // The holder waits for its own disk, as a plain log does.
    if (link.holder !== undefined) return;
    const message = `${link.silence().message} The ${chore.type} may have been done, or may yet be.`;
    stopper.abort(new LogError("LOG_IO", message));
  });
  let reported = 0;
  const watch: Watch = {
    signal: stopper.signal,
    intervalMs: tickOf(link.timeoutMs),
    onProgress(fraction) {
      if (stopper.signal.aborted) return;
      deadline.restart();
      // A new holder begins again, but what the caller is told only rises.
      if (fraction <= reported) return;
      reported = fraction;
      try {
        onProgress?.({ fraction });
      } catch (error) {
        stopper.abort(error);
      }
    },
  };
  try {
    return await Promise.race([askEachHolder(link, chore, watch), stopped]);
  } finally {
    deadline.cancel();
    for (const leave of leaves) leave();
  }
}

async function askEachHolder<T>(link: Link<T>, chore: Chore, watch: Watch): Promise<Result> {
  for (;;) {
    const route = await link.route();
    watch.signal.throwIfAborted();
    try {
      const result = await route.perform(chore, watch);
      link.note(result);
      return result;
    } catch (error) {
      if (!(error instanceof Disconnected)) throw error;
      // This handle's own writer has failed. To ask again could go on for as long as the disk fails.
      if (error.cause !== undefined) throw error.cause;
    }
  }
}
