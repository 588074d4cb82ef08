// Locks where a directory's lock keeps out nobody on another host.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { Log, nodeFs, repair } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  eventually,
  expectError,
  fill,
  newLog,
  openLog,
  snapshot,
  tempDir,
} from "../support/logs.js";

/** Another host's view of the same files. */
function otherHost() {
  const fs = nodeFs();
  const lock = (path) => (fs.stat(path).kind === "directory" ? { release() {} } : fs.lock(path));
  return { ...fs, lock };
}

test("a writer keeps out a writer and a repair on another host, until it closes", async () => {
  const { dir, log } = await newLog();
  await expectError(Log.open(dir, { fs: otherHost() }), "LOG_LOCKED");
  await expectError(repair(dir, { fs: otherHost() }), "LOG_LOCKED");
  await log.close();
  await openLog(dir, { fs: otherHost() });
  await expectError(Log.open(dir), "LOG_LOCKED");
});

test("a writer that locks only the directory, as release 1 does, is kept out and keeps out", async () => {
  const { dir, log } = await newLog();
  expect(nodeFs().lock(dir)).toBeUndefined();
  await log.close();
  const lock = nodeFs().lock(dir);
  await expectError(Log.open(dir), "LOG_LOCKED");
  lock.release();
});

test("a lock file that is deleted admits nobody here, and is locked again", async () => {
  const { dir, log } = await newLog({ syncIntervalMs: 5 });
  rmSync(join(dir, "log.lock"));
  await expectError(Log.open(dir), "LOG_LOCKED");
  await fill(log, 1);
  await eventually(() => expect(Object.keys(snapshot(dir))).toContain("log.lock"));
  await expectError(Log.open(dir, { fs: otherHost() }), "LOG_LOCKED");
});

test("if another host has taken it by then, the writer fails", async () => {
  const errors = [];
  const { dir, log } = await newLog({
    syncIntervalMs: 5,
    onError: (error) => errors.push(error.message),
  });
  rmSync(join(dir, "log.lock"));
  await openLog(dir, { fs: otherHost() });
  await log.append("in vain");
  await eventually(() => expect(errors[0]).toMatch(/Another writer took/));
  await expectError(log.append("refused"), "LOG_FAILED");
});

test("a consumer whose lock file is deleted takes it again, unless another has meanwhile", async () => {
  const { dir, log } = await newLog();
  await fill(log, 3);
  const consumer = await log.consumer("c");
  const lockFile = join(
    dir,
    Object.keys(snapshot(dir)).find((name) => name.endsWith(".consumer.lock")),
  );
  rmSync(lockFile);
  await consumer.commit(1);
  await expectError(log.consumer("c"), "LOG_LOCKED");
  rmSync(lockFile);
  await (await log.consumer("c")).commit(3);
  await expectError(consumer.commit(2), "LOG_NOT_FOUND");
});

test("a local disk with no room for the lock file still opens", async () => {
  const disk = new SimulatedDisk();
  await (await Log.open("/log", { fs: disk.fs })).close();
  disk.removeAll("/log/log.lock");
  disk.onOperation = ({ kind }) => (kind === "create" ? "ENOSPC" : undefined);
  await fill(await openLog("/log", { fs: disk.fs }), 1);
  await expectError(Log.open("/log", { fs: disk.fs }), "LOG_LOCKED");
});

test("an open that is refused leaves no lock file", async () => {
  const { dir, log } = await newLog();
  await log.close();
  rmSync(join(dir, "log.lock"));
  const before = snapshot(dir);
  await expectError(Log.open(dir, { id: "another" }), "LOG_CONFLICT");
  expect(snapshot(dir)).toEqual(before);
});

test("a network file system is warned of once, and a local one never", async () => {
  const emitWarning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => emitWarning.mockRestore());
  await newLog({ fs: { ...nodeFs(), networkName: () => undefined } });
  expect(emitWarning).not.toHaveBeenCalled();
  const [dir, fs] = [tempDir(), { ...nodeFs(), networkName: () => "NFS" }];
  await openLog(dir, { fs });
  await openLog(dir, { fs, readOnly: true });
  await newLog({ fs });
  expect(emitWarning.mock.calls).toEqual([
    [expect.stringMatching(/is on NFS/), { code: "LOG_NETWORK_FILE_SYSTEM" }],
  ]);
});

test("there, a writer whose lock file is deleted cannot know who has been in, and fails", async () => {
  const emitWarning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => emitWarning.mockRestore());
  const { dir, log } = await newLog({ fs: { ...nodeFs(), networkName: () => "NFS" } });
  rmSync(join(dir, "log.lock"));
  await expectError(log.close(), "LOG_FAILED", /log\.lock was deleted/);
});
