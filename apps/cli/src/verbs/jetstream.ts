import type { MirrorOptions, MirrorReport } from "@log/jetstream";
import type { Log } from "@log/log";
import type { Command } from "commander";
import type { Context } from "../context.js";
import { ifInterrupted } from "../failure.js";
import { type ConnectFlags, connect } from "../nats/connect.js";
import { loadPeers, type Peers } from "../nats/peers.js";
import { asWriter, openReader } from "../open.js";
import {
  compression,
  consumerName,
  jsonReport,
  type LayoutFlags,
  layoutOf,
  type ReportFlags,
  segmentSize,
  verb,
} from "../options.js";
import { counted, formatCount, formatOffsets } from "../output/format.js";
import { runTask, withProgress } from "../output/progress.js";
import { parseInteger } from "../quantities.js";

interface StreamFlags extends ConnectFlags, ReportFlags {
  stream: string;
  domain?: string;
}

interface MirrorFlags extends StreamFlags {
  replicas?: number;
  consumer?: string;
}

const NOTHING_SHIPPED = "Nothing was shipped.";
const NOTHING_RESTORED = "Nothing was restored.";

export function addMirror(program: Command, context: Context): void {
  const command = verb(program, "mirror", "ship the log to a NATS JetStream stream", [
    "logctl mirror events --server nats://127.0.0.1:4222 --stream events --follow",
  ]).description(
    "Ship the log to a stream, in order and exactly once. It works beside a live writer, and can be killed and run again.",
  );
  withStreamOptions(command)
    .option("-f, --follow", "go on shipping new records, through any outage")
    .option("--replicas <count>", "for a new stream, from 1 to 5 (default: 1)", parseInteger)
    .addOption(consumerName("marks what is shipped (default: mirror:<stream>)"))
    .addOption(jsonReport())
    .action((dir, flags) => mirror(dir, flags, context));
}

export function addRestore(program: Command, context: Context): void {
  const command = verb(program, "restore", "rebuild the log from a stream", [
    "logctl restore events --server nats://127.0.0.1:4222 --stream events",
  ]).description(
    "Rebuild a log from its stream, with the same offsets, keys, timestamps and tombstones. It can be killed and run again.",
  );
  withStreamOptions(command)
    .addOption(compression())
    .addOption(segmentSize())
    .addOption(jsonReport())
    .action((dir, flags) => restore(dir, flags, context));
}

/** `--server` has no parser here, because commander would quote a bad URL, password and all. */
function withStreamOptions(command: Command): Command {
  return command
    .requiredOption("--server <url>", "nats://host:port or tls://host:port; commas join several")
    .requiredOption("--stream <name>", "the stream's name")
    .option("--domain <name>", "the JetStream domain, if not the server's own")
    .option("--creds <file>", "a NATS credentials file")
    .option("--tls-ca <file>", "the certificate authority to trust")
    .option("--tls-cert <file>", "the client's certificate")
    .option("--tls-key <file>", "the client's private key")
    .option("--tls-first", "start with TLS, without waiting for the server's greeting")
    .addHelpText("after", "\nTo log in, set NATS_USER and NATS_PASSWORD, or NATS_TOKEN.");
}

async function mirror(dir: string, flags: MirrorFlags, context: Context): Promise<void> {
  const { stream, domain, replicas, consumer, follow } = flags;
  const peers = await loadPeers();
  await using log = await openReader(dir);
  const connection = await ifInterrupted(connect(peers, flags, context), () => NOTHING_SHIPPED);
  const options = { connection, stream, domain, replicas, consumer, follow };
  const report = await ship(peers, log, options, context).finally(() => connection.close());
  await context.stdout.report(flags, report, [describeShipped(report, stream)]);
}

function describeShipped({ shippedRecords, nextOffset }: MirrorReport, stream: string): string {
  return `Shipped ${counted(shippedRecords, "record")} to ${stream}. The next offset is ${nextOffset}.`;
}

function ship({ jetstream }: Peers, log: Log, options: MirrorOptions, context: Context) {
  const { stderr, signal } = context;
  let latest: MirrorReport | undefined;
  let complaint: string | undefined;
  const onProgress = (progress: MirrorReport) => {
    if (complaint !== undefined) void stderr.note("logctl: The stream answers again.");
    complaint = undefined;
    latest = progress;
  };
  const onRetry = ({ message }: Error) => {
    if (message !== complaint) void stderr.note(`logctl: ${message} Trying again.`);
    complaint = message;
  };
  const look = () => {
    if (latest === undefined) return { detail: "checking the stream" };
    const { shippedRecords, lag } = latest;
    return {
      fraction: options.follow ? undefined : shippedRecords / (shippedRecords + lag),
      detail: `${counted(shippedRecords, "record")} shipped, ${formatCount(lag)} to go`,
    };
  };
  const work = withProgress(stderr, "Mirroring", look, () =>
    jetstream.mirror(log, { ...options, signal, onProgress, onRetry }),
  );
  return ifInterrupted(work, () =>
    latest ? describeShipped(latest, options.stream) : NOTHING_SHIPPED,
  );
}

async function restore(dir: string, flags: StreamFlags & LayoutFlags, context: Context) {
  const { stream, domain } = flags;
  const peers = await loadPeers();
  const connection = await ifInterrupted(connect(peers, flags, context), () => NOTHING_RESTORED);
  const options = { connection, stream, domain, log: layoutOf(flags) };
  const report = await runTask(
    context,
    "Restoring",
    (task) => asWriter(dir, peers.jetstream.restore(dir, { ...task, ...options })),
    () => describeRestoredPart(dir).catch(() => NOTHING_RESTORED),
  ).finally(() => connection.close());
  const { restoredRecords, deletedMessages, firstOffset, nextOffset } = report;
  const gaps = `The stream lacks ${counted(deletedMessages, "deleted message")}, whose offsets are gaps.`;
  await context.stdout.report(flags, report, [
    `Restored ${counted(restoredRecords, "record")}. The log has ${formatOffsets(firstOffset, nextOffset)}.`,
    ...(deletedMessages > 0 ? [gaps] : []),
  ]);
}

async function describeRestoredPart(dir: string): Promise<string> {
  await using log = await openReader(dir);
  const offsets = formatOffsets(log.firstOffset, log.nextOffset);
  return `The log has ${offsets}. Run restore again for the rest.`;
}
