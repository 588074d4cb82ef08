import { jetstreamManager } from "@nats-io/jetstream";
import { expect, onTestFinished, test, vi } from "vitest";
import { describeWithNats, startNatsCluster } from "../../../tests/nats-server.js";
import { tempDir } from "../../../tests/support.js";
import { JetStreamLog, restore } from "../src/index.js";
import { connectTo, digestOf, openLocal, range, recordsIn, runInChild, until } from "./support.js";

const COUNT = 100_000;
const stream = "orders";

describeWithNats("a cluster of three", () => {
  test("a log survives the death of the leader and of the mirror", {
    timeout: 400_000,
  }, async () => {
    const servers = await startNatsCluster(3);
    onTestFinished(() => Promise.all(servers.map((server) => server.stop())));
    const urls = servers.map(({ url }) => url);
    const connection = await connectTo(urls);
    const { streams } = await jetstreamManager(connection, { checkAPI: false });
    const patiently = (work) => vi.waitFor(work, { timeout: 100_000, interval: 250 });
    // Until the servers have found each other, there is no room for three replicas.
    const remote = await patiently(() => JetStreamLog.open(connection, { stream, replicas: 3 }));
    const consumer = await patiently(() => remote.consumer("billing"));

    const [source, target] = [tempDir(), tempDir()];
    const log = await openLocal({ initialOffset: 1000 }, source);
    const inputs = range(0, COUNT).map((at) => ({
      offset: 1000 + at + Math.floor(at / 7000),
      key: at % 3 === 0 ? `key ${at}` : undefined,
      value: at % 300 === 0 ? undefined : `${at}`.padEnd(100, "."),
    }));
    await log.appendRecords(inputs);
    const startMirror = () => runInChild("mirror", source, urls.join(), stream);

    const { cluster, config } = await patiently(() => streams.info(stream));
    expect([config.num_replicas, cluster.replicas.length]).toEqual([3, 2]);
    const first = startMirror();
    await first.reaches(({ nextOffset }) => nextOffset > 0.3 * COUNT);
    await servers.find(({ name }) => name === cluster.leader).kill();
    const { lag } = await first.reaches(({ nextOffset }) => nextOffset > 0.6 * COUNT);
    await first.kill();
    expect(lag).toBeGreaterThan(0);
    const { shippedRecords } = await startMirror().reaches(({ lag }) => lag === 0);
    expect(shippedRecords).toBeGreaterThan(0);

    const after = await patiently(() => streams.info(stream));
    expect(after.cluster.leader).not.toBe(cluster.leader);
    expect(after.state).toMatchObject({ messages: COUNT, last_seq: COUNT });
    await restore(target, { connection, stream, timeoutMs: 30_000 });
    expect(digestOf(await recordsIn(target))).toEqual(digestOf(await recordsIn(source)));

    await until(async () => (await log.consumers())[0].lag === 0);
    expect(await remote.append("moved")).toBe(log.nextOffset);
    await consumer.commit(log.nextOffset + 1);
    await remote.close();
  });
});
