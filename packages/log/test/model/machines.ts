// What a world runs on.
import { linkSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { nodeFs } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { HAS_PROC, heldIn } from "../support/logs.js";

/** Real files. Each asynchronous operation waits the next of `delays`, in turns of the event loop. */
export function realFiles(delays, parent) {
  const root = mkdtempSync(join(parent, "run-"));
  let calls = 0;
  const delay = async () => {
    for (let turn = delays[calls++ % delays.length]; turn > 0; turn--) await nextTurn();
  };
  return {
    root,
    fs(mapping) {
      const inner = nodeFs({ mapping });
      return {
        ...inner,
        open: (path, mode) => Object.assign(inner.open(path, mode), { sync: delay }),
        syncDirectory: delay,
        remove: (path) => delay().then(() => inner.removeSync(path)),
        rename: (from, to) => delay().then(() => inner.rename(from, to)),
      };
    },
    copyWithLinks(from, to) {
      mkdirSync(to);
      for (const name of readdirSync(from, { recursive: true }).sort()) {
        if (statSync(join(from, name)).isDirectory()) mkdirSync(join(to, name));
        else linkSync(join(from, name), join(to, name));
      }
    },
    remove: () => rmSync(root, { recursive: true, force: true }),
    leaks: () => (HAS_PROC ? Object.values(heldIn(root)).flat() : []),
  };
}

/** The simulated disk under the rules of Windows. */
export function simulatedWindows(delays) {
  const syncTurns = { min: 0, max: Math.max(...delays) };
  const disk = new SimulatedDisk({ seed: delays.length, rules: "windows", syncTurns });
  disk.fs.makeDirectory("/run");
  return {
    root: "/run",
    fs: () => disk.fs,
    copyWithLinks: (from, to) => disk.copyWithLinks(from, to),
    remove: () => {},
    leaks: () => disk.openHandles,
  };
}
