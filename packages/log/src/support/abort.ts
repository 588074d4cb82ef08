interface Watch {
  readonly listeners: Set<() => void>;
  readonly callAll: () => void;
}

const watches = new WeakMap<AbortSignal, Watch>();

/**
 * Calls `listener` when `signal` aborts, unless the returned function is called first. All who
 * watch a signal share one event listener: Node warns past ten, and searches them at each change.
 */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const { listeners, callAll } = watches.get(signal) ?? watch(signal);
  // A closure of its own, since the same function may be passed twice.
  const call = () => listener();
  listeners.add(call);
  return () => {
    if (!listeners.delete(call) || listeners.size > 0) return;
    watches.delete(signal);
    signal.removeEventListener("abort", callAll);
  };
}

function watch(signal: AbortSignal): Watch {
  const listeners = new Set<() => void>();
  const callAll = () => {
    for (const listener of listeners) listener();
  };
  watches.set(signal, { listeners, callAll });
  signal.addEventListener("abort", callAll);
  return { listeners, callAll };
}
