import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Address } from "./address.js";
import { randomToken, removeQuietly, SOCKET_FILE } from "./files.js";
import { connectTo, listenOn } from "./net.js";

/** macOS has the least room for a socket's path. Node cuts a longer one short without a word. */
const MAX_PATH_BYTES = 103;

/** A socket in the log's directory, so only those who can write there can make it. */
export function unixAddress(dir: string): Address {
  const path = join(dir, SOCKET_FILE);
  return {
    async publish(server) {
      // A server deletes the name that it was given when it closes, which must not be a successor's.
      const name = `log.${randomToken()}.socket`;
      const draft = join(dir, name);
      try {
        await withShortPath(dir, name, (short) => listenOn(server, short));
        admitWriters(dir, draft);
        const made = identityOf(draft);
        fs.renameSync(draft, path);
        return { name: SOCKET_FILE, isInPlace: () => identityOf(path) === made };
      } finally {
        removeQuietly(draft);
      }
    },
    async connect() {
      return { socket: await withShortPath(dir, SOCKET_FILE, connectTo), name: SOCKET_FILE };
    },
  };
}

/** To connect takes permission to write the socket, which so takes after the directory. */
function admitWriters(dir: string, path: string): void {
  const { uid, gid, mode } = fs.statSync(dir);
  const tryOwner = (wantedUid: number) => {
    try {
      fs.lchownSync(path, wantedUid, gid);
      return true;
    } catch {
      return false;
    }
  };
  const hasGroup = tryOwner(uid) || tryOwner(-1);
  const othersMode = mode & 0o002 ? 0o066 : 0;
  fs.chmodSync(path, 0o600 | (hasGroup && mode & 0o020 ? 0o060 : 0) | othersMode);
}

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = fs.lstatSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** A long path is reached through a descriptor of the directory, or else through a private link. */
async function withShortPath<Result>(
  dir: string,
  name: string,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  const fits = (path: string) => Buffer.byteLength(path) <= MAX_PATH_BYTES;
  if (fits(join(dir, name))) return use(join(dir, name));
  if (hasProc()) {
    const descriptor = fs.openSync(dir, "r");
    return use(`/proc/self/fd/${descriptor}/${name}`).finally(() => fs.closeSync(descriptor));
  }
  const parent = fits(join(tmpdir(), "log-XXXXXX", "d", name)) ? tmpdir() : "/tmp";
  const home = fs.mkdtempSync(join(parent, "log-"));
  try {
    fs.symlinkSync(dir, join(home, "d"));
    return await use(join(home, "d", name));
  } finally {
    removeQuietly(join(home, "d"));
    fs.rmdirSync(home);
  }
}

function hasProc(): boolean {
  try {
    return fs.existsSync("/proc/self/fd");
  } catch {
    // A permission model refuses the look, though the path would lead only to the log's directory.
    return process.platform === "linux";
  }
}
