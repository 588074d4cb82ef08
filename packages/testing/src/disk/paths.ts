import { resolve, sep } from "node:path";
import { Directory, type Node } from "./directory.js";

/** Resolving a path costs more than most simulated operations, and the same few keep coming. */
const known = new Map<string, readonly string[]>();
const MAX_KNOWN = 4096;

/** Where a path leads. With no `parent`, it is the root, or `problem` says why it leads nowhere. */
export interface Location {
  parent: Directory | undefined;
  name: string;
  node: Node | undefined;
  problem: "ENOENT" | "ENOTDIR";
}

export function locate(root: Directory, path: string): Location {
  const at: Location = { parent: undefined, name: "", node: root, problem: "ENOENT" };
  for (const name of namesIn(path)) {
    if (at.node !== undefined && !(at.node instanceof Directory)) at.problem = "ENOTDIR";
    at.parent = at.node instanceof Directory ? at.node : undefined;
    at.name = name;
    at.node = at.parent?.entries.get(name);
  }
  return at;
}

function namesIn(path: string): readonly string[] {
  const cached = known.get(path);
  if (cached !== undefined) return cached;
  const absolute = resolve(path);
  const names = absolute.split(sep).filter((name) => name !== "");
  if (known.size >= MAX_KNOWN) known.clear();
  // What a relative path means changes with the working directory.
  if (absolute === path) known.set(path, names);
  return names;
}
