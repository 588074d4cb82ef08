// With `subject_delete_marker_ttl`, the server adds a message when a stream's last one ages out.
import { headers, nanos } from "@nats-io/nats-core";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { isNatsAtLeast } from "../../../tests/nats-server.js";
import { tempDir } from "../../../tests/support.js";
import { mirror, restore } from "../src/index.js";
import {
  code,
  newStream,
  offsetsOf,
  openLocal,
  openRemote,
  range,
  sharedServer,
  tampered,
  until,
  values,
} from "./support.js";

describe.runIf(isNatsAtLeast(11))("when every record has aged out and left a marker", () => {
  const shared = sharedServer();
  const MARKERS = { allow_msg_ttl: true, subject_delete_marker_ttl: nanos(3_600_000) };

  async function made(config: object = MARKERS) {
    const { connection, manager } = shared;
    const stream = newStream();
    await manager.streams.add({ name: stream, subjects: [stream], ...config });
    return { connection, stream };
  }

  /** Leaves the server's marker, unless that ages out too before the limit is lifted again. */
  async function ageOutForReal({ stream }) {
    const { streams } = shared.manager;
    const lastSequence = async () => (await streams.info(stream)).state.last_seq;
    const marker = (await lastSequence()) + 1;
    await streams.update(stream, { ...MARKERS, max_age: nanos(100), duplicate_window: nanos(100) });
    await until(async () => (await lastSequence()) === marker);
    await streams.update(stream, { max_age: 0 });
  }

  /** A marker that must still be there is staged, so that no test races its expiry. */
  async function ageOut(to, { keepsMarker }) {
    const { manager } = shared;
    if (!keepsMarker) await ageOutForReal(to);
    await manager.streams.purge(to.stream);
    if (!keepsMarker) return;
    await manager.streams.update(to.stream, MARKERS);
    const marker = headers();
    marker.set("Nats-Marker-Reason", "MaxAge");
    await manager.jetstream().publish(to.stream, "", { headers: marker });
  }

  test("the server's own marker is not taken for a stranger's message", async () => {
    const to = await made();
    await (await openRemote(to.connection, to.stream)).append("old");
    await ageOutForReal(to);
    const log = await openRemote(to.connection, to.stream);
    expect(await log.append("new")).toBe(2);
    expect(await offsetsOf(log.records())).toEqual([2]);
  });

  test("a log opens, and its readers, writers and copies go on", async () => {
    const [to, dir] = [await made(), tempDir()];
    const before = await openRemote(to.connection, to.stream);
    await Promise.all(values(0, 3).map((value) => before.append(value)));
    const follower = before.records({ follow: true, from: 2, to: 6 });
    await follower.next();
    const consumer = await before.consumer("a");
    await consumer.commit(3);
    await restore(dir, to);
    await ageOut(to, { keepsMarker: true });

    const log = await openRemote(to.connection, to.stream);
    expect(await log.offsets()).toEqual({ firstOffset: 4, nextOffset: 4 });
    expect(await offsetsOf(consumer.records())).toEqual([]);
    expect(await log.append("x", { expectedOffset: 4 })).toBe(4);
    expect(await before.append("y")).toBe(5);
    for (const records of [log.records(), follower, consumer.records()]) {
      expect(await offsetsOf(records)).toEqual([4, 5]);
    }
    expect(await restore(dir, to)).toMatchObject({ restoredRecords: 2, deletedMessages: 0 });
    const gone = code("LOG_OUT_OF_RANGE");
    await expect(log.records({ from: 2 }).next()).rejects.toMatchObject(gone);
    await expect(log.read(3)).rejects.toMatchObject(gone);
  });

  describe.each([true, false])("and keepsMarker is %s", (keepsMarker) => {
    async function following(to) {
      const log = await openLocal();
      await log.appendBatch(values(0, 3));
      let shipped = 0;
      const onProgress = ({ nextOffset }) => (shipped = nextOffset);
      const running = mirror(log, { ...to, follow: true, onProgress });
      const reaches = (offset) => Promise.race([running, until(() => shipped === offset)]);
      await reaches(3);
      return { log, reaches, remote: await openRemote(to.connection, to.stream) };
    }

    test("a following mirror skips no record, and nor does a reader", async () => {
      const to = await made();
      const { log, reaches, remote } = await following(to);
      const follower = remote.records({ follow: true, from: 2, to: 8 });
      await follower.next();
      await ageOut(to, { keepsMarker });
      expect(await remote.offsets()).toEqual({ firstOffset: 3, nextOffset: 3 });
      await log.appendBatch(values(3, 8));
      await reaches(8);
      expect(await offsetsOf(follower)).toEqual(range(3, 8));
      expect(await restore(tempDir(), to)).toMatchObject({ firstOffset: 3, restoredRecords: 5 });
      await expect(remote.records({ from: 2 }).next()).rejects.toMatchObject(
        code("LOG_OUT_OF_RANGE"),
      );
    });

    test("nor does a mirror that started before markers were turned on", async () => {
      const to = await made({});
      const { log, reaches, remote } = await following(to);
      await ageOut(to, { keepsMarker });
      const now = performance.now.bind(performance);
      const later = vi.spyOn(performance, "now").mockImplementation(() => now() + 60_000);
      onTestFinished(() => later.mockRestore());
      await log.appendBatch(values(3, 8));
      await reaches(8);
      expect(await offsetsOf(remote.records())).toEqual(range(3, 8));
    });

    test("nor does the successor of one that died in the middle of a window", async () => {
      const [log, to, abort] = [await openLocal(), await made(), new AbortController()];
      await log.appendBatch(values(0, 8));
      const connection = tampered(to.connection, (offset, send) =>
        offset < 4 ? send() : abort.abort("dead"),
      );
      await expect(mirror(log, { ...to, connection, signal: abort.signal })).rejects.toBe("dead");
      const remote = await openRemote(to.connection, to.stream);
      await until(async () => (await remote.offsets()).nextOffset === 4);
      await ageOut(to, { keepsMarker });
      await mirror(log, to);
      expect(await offsetsOf(remote.records())).toEqual(range(4, 8));
    });
  });
});
