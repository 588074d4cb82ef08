// A tmpfs that really fills. It is mounted in the child's own namespace, and so ends with it.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { nodeFs } from "@log/log";
import { expect, test } from "vitest";
import { bindingsOf } from "../../../../tests/files.js";
import { tempDir } from "../../../../tests/support.js";

const SCRIPT = fileURLToPath(new URL("full-disk.mjs", import.meta.url));
const MOUNT = 'mount -t tmpfs -o size=256k tmpfs "$0" && exec "$@"';
const mappings = bindingsOf(nodeFs)
  .slice(0, 2)
  .map(({ mapping }) => mapping);

function onSmallDisk(disk, ...command) {
  const flags = process.getuid?.() === 0 ? ["--mount"] : ["--map-root-user", "--mount"];
  const options = { encoding: "utf8", timeout: 55_000 };
  return spawnSync("unshare", [...flags, "sh", "-c", MOUNT, disk, ...command], options);
}

test.for([
  ["appends are LOG_IO, and it can be reopened, trimmed and go on", "reopen and trim"],
  ["a log of one segment can be trimmed", "trim the only segment"],
  ['what "buffer" acknowledged is written once there is room', "keep the buffer"],
  ["an index that needs a new page raises no SIGBUS", "index with no room"],
  ["mapped writes are LOG_IO, and raise no SIGBUS", "write through a mapping"],
  ["a compaction fails and loses nothing", "compact with no room"],
])("on a full disk, %s", ([, name], { skip }) => {
  const disk = tempDir();
  skip(onSmallDisk(disk, "true").status !== 0, "mounting a tmpfs is not allowed here");
  const { stdout, stderr, signal } = onSmallDisk(
    disk,
    process.execPath,
    SCRIPT,
    disk,
    name,
    ...mappings,
  );
  expect({ stdout, stderr, signal }).toEqual({
    stdout: `held on ${mappings}\n`,
    stderr: "",
    signal: null,
  });
});
