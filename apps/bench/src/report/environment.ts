import { statfsSync } from "node:fs";
import os from "node:os";
import { outputOf } from "../install/command.js";
import { versionOf } from "../install/packed.js";
import { PEER_VERSIONS } from "../install/peers.js";
import type { PeerName, Sources } from "../model.js";
import { findServer } from "../run/nats-server.js";
import { loadLog } from "../subjects/log.js";

/** By the magic number that Linux gives. ext2 and ext3 have ext4's. */
const FILE_SYSTEMS = new Map([
  [0xef53, "ext4"],
  [0x58465342, "XFS"],
  [0x9123683e, "Btrfs"],
  [0x2fc12fc1, "ZFS"],
  [0x794c7630, "overlayfs"],
  [0x01021994, "tmpfs, where a sync does nothing"],
]);

export interface Environment {
  cpu: string;
  cores: number;
  memoryBytes: number;
  system: string;
  fileSystem: string;
  /** Over the minute before the run. */
  loadAverage: number;
  node: string;
  commit: string | undefined;
  source: "packed tarballs" | "the workspace";
  /** The binding that maps index files by default. */
  mapping: string;
  versions: Record<string, string>;
}

export async function environmentOf(
  sources: Sources,
  dataDir: string,
  peers: PeerName[],
): Promise<Environment> {
  const { type } = statfsSync(dataDir);
  const server = findServer();
  return {
    cpu: os.cpus()[0]?.model ?? "unknown processor",
    cores: os.availableParallelism(),
    memoryBytes: os.totalmem(),
    system: `${os.type()} ${os.release()} ${os.arch()}`,
    fileSystem: FILE_SYSTEMS.get(type) ?? `file system of type 0x${type.toString(16)}`,
    loadAverage: os.loadavg()[0] ?? 0,
    node: process.versions.node,
    commit: outputOf("git", ["describe", "--always", "--dirty"]),
    source: sources.packedDir === undefined ? "the workspace" : "packed tarballs",
    mapping: (await loadLog(sources)).nodeFs().mapping,
    versions: {
      "@log/log": versionOf("@log/log"),
      ...Object.fromEntries(peers.map((name) => [name, PEER_VERSIONS[name]])),
      ...(server && { "nats-server": server.version }),
    },
  };
}

export function describeEnvironment(of: Environment): string[] {
  const versions = Object.entries(of.versions).map((entry) => entry.join(" "));
  return [
    `${of.cpu}, ${of.cores} cores, ${Math.round(of.memoryBytes / 2 ** 30)} GiB`,
    `${of.system}, ${of.fileSystem}, load average ${of.loadAverage.toFixed(1)} at the start`,
    `Node ${of.node}, ${versions.join(", ")}`,
    `@log from ${of.source}${of.commit ? ` at ${of.commit}` : ""}, with indexes mapped by ${of.mapping}`,
  ];
}
