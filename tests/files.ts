// For tests that damage real files, or watch and fail the calls that reach them.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { withSlashes } from "./support.js";

/** Matches a `LogError` with `code`, whose message matches `message` if that is given. */
export function logError(code, message?) {
  return expect.objectContaining({
    name: "LogError",
    code,
    ...(message && { message: expect.stringMatching(message) }),
  });
}

export function overwrite(path, position, bytes) {
  const fd = openSync(path, "r+");
  writeSync(fd, bytes, 0, bytes.length, position);
  closeSync(fd);
}

export function flip(path, position, mask = 1) {
  overwrite(path, position, Buffer.of(readFileSync(path).readUInt8(position) ^ mask));
}

/** Every file under `dir`, by its relative path. Text, since that compares far faster. */
export function snapshot(dir): Record<string, string> {
  const files = readdirSync(dir, { recursive: true, encoding: "utf8" })
    .filter((file) => statSync(join(dir, file)).isFile())
    .map(withSlashes)
    .sort();
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(dir, file), "latin1")]));
}

/** Makes `dir` hold exactly the files of a snapshot. */
export function restore(dir, files: Record<string, string>) {
  rmSync(dir, { recursive: true, force: true });
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text, "latin1");
  }
  return dir;
}

/** `fs`, with some calls on its files replaced. A hook gets the real file, then the arguments. */
export function intercept(fs, hooks) {
  const open = (path, mode) => {
    const file = fs.open(path, mode);
    const calls = ["read", "write", "size", "truncate", "sync", "map", "close"].map((call) => [
      call,
      (...args) => (hooks[call] ? hooks[call]({ file, path }, ...args) : file[call](...args)),
    ]);
    return Object.fromEntries(calls);
  };
  return { ...fs, open };
}

/** `fs` without the wait for the device, for loops in which no power is lost. */
export function withoutSyncs(fs) {
  const skip = async () => {};
  return { ...intercept(fs, { sync: skip }), syncDirectory: skip };
}

export const canSeeHeldFiles = existsSync("/proc/self/maps");

/** The files under `dir` that this process has mapped, and those that it has open. */
export function heldFiles(dir) {
  const mapped = readFileSync("/proc/self/maps", "utf8")
    .split("\n")
    .filter((line) => line.includes(dir))
    .map((line) => line.slice(line.indexOf(dir)));
  const open = readdirSync("/proc/self/fd").flatMap((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`);
    } catch {
      // The descriptor of the listing itself.
      return [];
    }
  });
  return { mapped, open: open.filter((path) => path.startsWith(dir)) };
}

/** The mapping bindings that load here, each with its file system. */
export function bindingsOf(nodeFs) {
  return ["mmap-io", "koffi", "none"].flatMap((mapping) => {
    try {
      return { mapping, fs: nodeFs({ mapping }) };
    } catch {
      return [];
    }
  });
}

/** Seeded integers from 0 up to, but not including, `bound`. */
export function randomInts(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * bound);
  };
}

/** Seeded bytes that do not compress. */
export function noise(length, seed = 1) {
  const below = randomInts(seed);
  return Buffer.from(Array.from({ length }, () => below(256)));
}

export function range(from, to) {
  return Array.from({ length: to - from }, (_, at) => from + at);
}
