import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type PeerName, packageOf, type SubjectName } from "../model.js";
import {
  command,
  INSTALL_DIR,
  type Installation,
  npm,
  unlessCurrent,
  writeManifest,
} from "./command.js";

const [MAJOR = 0, MINOR = 0] = process.versions.node.split(".").map(Number);

/** One for each major release, so that a change of `--node` and back compiles nothing again. */
export const PEERS_DIR = join(INSTALL_DIR, "peers", `node-${MAJOR}`);

const RUNS_ROCKSDB = MAJOR >= 24 || (MAJOR === 22 && MINOR >= 18);

export const PEER_VERSIONS: Record<PeerName, string> = {
  lmdb: "3.5.9",
  "better-sqlite3": "12.11.1",
  "classic-level": "3.0.0",
  "async-append-only-log": "4.3.10",
  "rocksdb-js": "2.15.0",
};

/** Each peer has a project to itself, so that one that fails takes no other with it. */
async function installPeer(name: PeerName, { signal, say }: Installation): Promise<void> {
  const dir = join(PEERS_DIR, name);
  const version = PEER_VERSIONS[name];
  // The only one that ships no binary in its package, and so is tied to one version of Node.
  const isCompiled = name === "better-sqlite3";
  const stamp = [
    version,
    process.platform,
    process.arch,
    isCompiled ? process.versions.modules : "any",
  ];
  await unlessCurrent(dir, stamp.join(" "), async () => {
    say(`Installing ${name} ${version}${isCompiled ? ", which compiles for some minutes" : ""}`);
    writeManifest(dir, { dependencies: { [packageOf(name)]: version } });
    await npm(dir, ["install", "--ignore-scripts"], signal);
    if (isCompiled)
      await command(join(dir, "node_modules", name), ["npm", "run", "build-release"], signal);
    await command(dir, [process.execPath, "--eval", `require("${packageOf(name)}")`], signal);
  });
}

/** Resolves to those that did not install, and why. They are tried again at the next run. */
export async function installPeers(names: PeerName[], installation: Installation) {
  const missing = new Map<SubjectName, string>();
  for (const name of names) {
    if (name === "rocksdb-js" && !RUNS_ROCKSDB) {
      missing.set(name, "it needs Node 22.18 or 24");
      continue;
    }
    try {
      await installPeer(name, installation);
    } catch (error) {
      installation.signal.throwIfAborted();
      const logPath = join(PEERS_DIR, name, "install.log");
      writeFileSync(logPath, String(error));
      installation.say(`Skipping ${name}, which did not install. The reason is in ${logPath}`);
      missing.set(name, "it did not install");
    }
  }
  return missing;
}
