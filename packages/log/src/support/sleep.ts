import { onAbort } from "./abort.js";

/** Resolves after `delayMs`, or as soon as `signal` has aborted. It keeps the process alive. */
export function sleep(delayMs: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  // Fake timers may come or go meanwhile, and neither kind can clear the other's.
  const clear = clearTimeout;
  return new Promise((resolve) => {
    const wake = () => {
      clear(timer);
      leave?.();
      resolve();
    };
    const timer = setTimeout(wake, delayMs);
    const leave = signal && onAbort(signal, wake);
  });
}
