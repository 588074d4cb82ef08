import {
  chmodSync,
  chownSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { Log, repair } from "@log/log";
import { describe, expect, onTestFinished, test } from "vitest";
import { overwrite } from "../../../../tests/files.js";
import { inProcess } from "../support/elsewhere.js";
import { fill, IS_WINDOWS, newLog, openLog, snapshot, storesIn, tempDir } from "../support/logs.js";
import { quickFs } from "../support/spy-fs.js";

const [SERVICE, STRANGER, GROUP] = [61_001, 61_002, 61_100];
const options = () => ({ segmentBytes: 1024, fs: quickFs() });

const pathsIn = (dir) => [
  dir,
  ...readdirSync(dir, { recursive: true }).map((name) => join(dir, name)),
];

/** Each kind of owner and mode in `dir`, once. */
function accessIn(dir) {
  const kinds = pathsIn(dir).map((path) => {
    const stats = statSync(path);
    return `${stats.isDirectory() ? "d" : "-"}${(stats.mode & 0o7777).toString(8)} ${stats.uid}:${stats.gid}`;
  });
  return [...new Set(kinds)].sort();
}

function give(dir, directoryMode, fileMode, uid = -1, gid = -1) {
  for (const path of pathsIn(dir)) {
    chownSync(path, uid, gid);
    chmodSync(path, statSync(path).isDirectory() ? directoryMode : fileMode);
  }
}

/** In a directory that other users can reach. */
async function closedLog(...access) {
  const dir = join(tempDir(), "log");
  chmodSync(join(dir, ".."), 0o777);
  const log = await openLog(dir, options());
  await fill(log, 20, () => "key");
  await log.close();
  rmSync(join(dir, "log.lock"));
  give(dir, ...access);
  return dir;
}

/** Makes every kind of file that a log has, and returns the directory of its backup. */
async function useFully(dir) {
  const copy = join(tempDir(), "copy");
  const log = await Log.open(dir, options());
  await (await log.consumer("c")).commit(3);
  await fill(log, 20, (offset) => `${offset % 15}`);
  await log.compact();
  await log.truncateBefore(5);
  await log.backup(copy);
  await log.close();
  overwrite(join(dir, storesIn(dir)[0]), 160, Buffer.from("harm"));
  expect((await repair(dir)).quarantined).toHaveLength(1);
  return copy;
}

/** `work` runs in a child process, as that user and group, and its error's message is returned. */
async function as(uid, gid, dir, work) {
  const child = inProcess(
    async ({ Log, repair, send, input: { uid, gid, dir, work } }) => {
      // The native modules load first, since the other user may not read them.
      await (await Log.open(`${dir}.warm-up-${process.pid}`)).close();
      process.setgroups([gid]);
      process.setgid(gid);
      process.setuid(uid);
      const steps = {
        async write() {
          const log = await Log.open(dir, { segmentBytes: 1024 });
          await log.append("a", { key: "key" });
          await log.compact();
          await log.consumers();
          await log.close();
        },
        async consume() {
          const log = await Log.open(dir, { readOnly: true });
          await (await log.consumer("guest")).commit(1);
          await log.close();
        },
        async backup() {
          await (await Log.open(dir, { readOnly: true })).backup(`${dir}.copy`);
        },
        repair: () => repair(dir),
      };
      send(
        await steps[work]().then(
          () => "done",
          (error) => error.message,
        ),
      );
    },
    { uid, gid, dir, work },
  );
  return child.next();
}

/** Windows has access lists, which new files inherit, in the place of owners and modes. */
const posixTest = test.skipIf(IS_WINDOWS);
const ME = `${process.getuid?.()}:${process.getgid?.()}`;

posixTest.each([
  [0o700, 0o600, 0o000],
  [0o775, 0o664, 0o077],
])(
  "a log of modes %d and %d keeps them, and its backup gets them, under the umask %d",
  async (directory, file, umask) => {
    const dir = await closedLog(directory, file);
    const before = process.umask(umask);
    onTestFinished(() => void process.umask(before));
    const copy = await useFully(dir);
    const expected = [`-${file.toString(8)} ${ME}`, `d${directory.toString(8)} ${ME}`];
    expect([accessIn(dir), accessIn(copy)]).toEqual([expected, expected]);
  },
);

posixTest("a chmod while the log is open holds for the files made after it", async () => {
  const { dir, log } = await newLog(options());
  await fill(log, 20, () => "key");
  await log.sync();
  give(dir, 0o700, 0o600);
  await log.compact();
  await log.close();
  expect(accessIn(dir)).toEqual([`-600 ${ME}`, `d700 ${ME}`]);
});

posixTest.each([
  [0o700, 0o777, "700"],
  [0o755, 0o700, "700"],
])(
  "a backup from mode %d into a directory of mode %d makes that no more open than either",
  async (source, target, mode) => {
    const dir = await closedLog(source, 0o644);
    const copy = tempDir();
    chmodSync(copy, target);
    await (await openLog(dir, { readOnly: true })).backup(copy);
    expect(accessIn(copy)).toEqual([`-644 ${ME}`, `d${mode} ${ME}`]);
  },
);

posixTest("a link in the place of one of the log's own files is not written through", async () => {
  const dir = await closedLog(0o755, 0o644);
  const outside = tempDir();
  writeFileSync(join(outside, "precious"), "as it was", { mode: 0o600 });
  const before = [snapshot(outside), accessIn(outside)];
  for (const name of ["log.segment.next", "log.compaction", "log.manifest.next"]) {
    rmSync(join(dir, name), { force: true });
    symlinkSync(join(outside, "precious"), join(dir, name));
  }
  await useFully(dir);
  expect([snapshot(outside), accessIn(outside)]).toEqual(before);
});

describe.runIf(process.getuid?.() === 0)("among users", () => {
  test("all that root makes belongs to the log's owner, who can go on", async () => {
    const dir = await closedLog(0o750, 0o640, SERVICE, GROUP);
    const copy = await useFully(dir);
    const expected = [`-640 ${SERVICE}:${GROUP}`, `d750 ${SERVICE}:${GROUP}`];
    expect([accessIn(dir), accessIn(copy)]).toEqual([expected, expected]);
    expect(await as(SERVICE, GROUP, dir, "write")).toBe("done");
  });

  test("so does a log that root begins in that user's directory", async () => {
    const dir = join(tempDir(), "log");
    mkdirSync(dir);
    chownSync(dir, SERVICE, GROUP);
    await (await Log.open(dir)).close();
    expect(accessIn(dir).filter((kind) => !kind.endsWith(`${SERVICE}:${GROUP}`))).toEqual([]);
  });

  test.each(["write", "repair"])(
    "another user who would %s is refused, and nothing changes",
    async (work) => {
      const dir = await closedLog(0o777, 0o666, SERVICE, GROUP);
      const before = snapshot(dir);
      expect(await as(STRANGER, GROUP, dir, work)).toMatch(`belongs to user ${SERVICE}`);
      expect(snapshot(dir)).toEqual(before);
    },
  );

  test("in a setgid directory the group's members take turns", async () => {
    const dir = await closedLog(0o2770, 0o660, SERVICE, GROUP);
    for (const uid of [STRANGER, SERVICE]) expect(await as(uid, GROUP, dir, "write")).toBe("done");
  });

  test("another user may keep a consumer, if the writer can read it", async () => {
    const dir = await closedLog(0o755, 0o644, SERVICE, GROUP);
    mkdirSync(join(dir, "consumers"));
    give(join(dir, "consumers"), 0o777, 0, SERVICE, GROUP);
    expect(await as(STRANGER, STRANGER, dir, "consume")).toBe("done");
    expect(await as(SERVICE, GROUP, dir, "write")).toBe("done");
  });

  test("a group member's consumer does not shut out an owner who is not in the group", async () => {
    const dir = await closedLog(0o2770, 0o640, SERVICE, GROUP);
    expect(await as(STRANGER, GROUP, dir, "consume")).toBe("done");
    expect(await as(SERVICE, SERVICE, dir, "write")).toBe("done");
  });

  test("the directory's owner cannot take the log from its own", async () => {
    const dir = await closedLog(0o770, 0o644, SERVICE, GROUP);
    chownSync(dir, STRANGER, GROUP);
    expect(await as(STRANGER, GROUP, dir, "repair")).toMatch(`belongs to user ${SERVICE}`);
  });

  test("a manifest that root once left is not taken for the model", async () => {
    const dir = await closedLog(0o755, 0o644, SERVICE, GROUP);
    chownSync(join(dir, "log.manifest"), 0, 0);
    await useFully(dir);
    expect(accessIn(dir)).toEqual([`-644 ${SERVICE}:${GROUP}`, `d755 ${SERVICE}:${GROUP}`]);
  });

  test("another user's backup is theirs, and gives their group nothing of the log's", async () => {
    const dir = await closedLog(0o775, 0o664, SERVICE, GROUP);
    expect(await as(STRANGER, STRANGER, dir, "backup")).toBe("done");
    expect(accessIn(`${dir}.copy`)).toEqual([
      `-644 ${STRANGER}:${STRANGER}`,
      `d755 ${STRANGER}:${STRANGER}`,
    ]);
  });
});
