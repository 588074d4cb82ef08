// Timers for background work, which do not keep the process alive. They are the global ones, so
// that a test's fake clock drives them.

/**
 * Cancels a timer with the function that belongs to it. Fake timers may have come or gone since it
 * was set, and neither kind can clear the other's.
 */
export type Cancel = () => void;

export function afterDelay(delayMs: number, action: () => void): Cancel {
  return inBackground(setTimeout(action, delayMs), clearTimeout);
}

export function atIntervals(intervalMs: number, action: () => void): Cancel {
  return inBackground(setInterval(action, intervalMs), clearInterval);
}

function inBackground(timer: NodeJS.Timeout, clear: (timer: NodeJS.Timeout) => void): Cancel {
  // Under jsdom a timer is a number.
  timer.unref?.();
  return () => clear(timer);
}
