// What somebody with a shell does to the disk, beside the process. Each change is durable at once.
import { invalid } from "../check-options.js";
import { Directory, type Node } from "./directory.js";
import { locate } from "./paths.js";

/** `undefined` removes whatever is at `path`. */
export function place(root: Directory, path: string, node: Node | undefined): void {
  const { parent, name, node: old } = locate(root, path);
  if (parent === undefined) throw invalid(`${path} is not in an existing directory.`);
  if (node !== undefined && old !== undefined) throw invalid(`${path} exists already.`);
  parent.set(name, node);
  parent.sync(parent.changeCount);
}

export function nodeAt(root: Directory, path: string): Node {
  const { node, parent } = locate(root, path);
  if (node !== undefined && parent !== undefined) return node;
  throw invalid(`There is nothing at ${path} to take.`);
}

/** New directories that hold the same files as `node`. */
export function linkedCopyOf(node: Node, newDirectory: () => Directory): Node {
  if (!(node instanceof Directory)) return node;
  const copy = newDirectory();
  for (const [name, child] of node.entries) copy.set(name, linkedCopyOf(child, newDirectory));
  copy.sync(copy.changeCount);
  return copy;
}
