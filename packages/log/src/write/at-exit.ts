import { inNextTurn } from "../support/turns.js";

const actions = new Set<(isExiting: boolean) => void>();
let isExiting = false;

function tellAll(exiting: boolean): void {
  isExiting = exiting;
  for (const action of actions) action(exiting);
}

function onExit(): void {
  tellAll(true);
  // If the event loop turns again, somebody has only emitted the event.
  inNextTurn(() => tellAll(false));
}

/**
 * Tells `action` when the process exits, ahead of the program's own listeners, unless the returned
 * function is called first.
 */
export function atExit(action: (isExiting: boolean) => void): () => void {
  if (actions.size === 0) process.prependListener("exit", onExit);
  actions.add(action);
  if (isExiting) action(true);
  return () => {
    if (actions.delete(action) && actions.size === 0) process.off("exit", onExit);
  };
}
