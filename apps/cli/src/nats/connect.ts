import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { checkServerIdentity, type PeerCertificate } from "node:tls";
import type { NatsConnection, NodeConnectionOptions } from "@nats-io/transport-node";
import type { Context } from "../context.js";
import { EXIT, Failure, reasonOf } from "../failure.js";
import type { Peers } from "./peers.js";
import { type Servers, serversOf } from "./servers.js";

const RETRY_MS = 1000;

type Dial = () => Promise<NatsConnection>;

export interface ConnectFlags {
  server: string;
  creds?: string;
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
  tlsFirst?: boolean;
  /** Waits for a server that is away. */
  follow?: boolean;
}

export async function connect(
  { client }: Peers,
  flags: ConnectFlags,
  { stderr, signal }: Context,
): Promise<NatsConnection> {
  const servers = serversOf(flags.server, process.env);
  const options: NodeConnectionOptions = {
    name: "logctl",
    servers: servers.addresses,
    ...servers.login,
    authenticator: flags.creds === undefined ? [] : client.credsAuthenticator(read(flags.creds)),
    tls: tlsOf(flags, servers),
    // When to give up is for mirror and restore to say.
    maxReconnectAttempts: -1,
  };
  const tls = { ...tlsOf(flags, { ...servers, needsTls: true }), handshakeFirst: true };
  const tlsFirst = () => client.connect({ ...options, tls });
  const dial = flags.tlsFirst ? tlsFirst : () => eitherWay(() => client.connect(options), tlsFirst);
  for (let attempt = 0; ; attempt++) {
    try {
      return await unlessAborted(dial(), signal);
    } catch (error) {
      signal.throwIfAborted();
      const problem = `Cannot connect to ${servers.addresses.join(", ")}: ${reasonOf(error)}.`;
      if (!flags.follow || !isOutage(error)) throw new Failure(problem);
      if (attempt === 0) await stderr.note(`logctl: ${problem} Waiting for it.`);
      await unlessAborted(sleep(RETRY_MS), signal);
    }
  }
}

/**
 * A server greets in plain text, unless it has `handshake_first`. Such a one says nothing until
 * one side gives up, and is then tried again with TLS from the first byte.
 */
async function eitherWay(usual: Dial, tlsFirst: Dial): Promise<NatsConnection> {
  try {
    return await usual();
  } catch (usualError) {
    // Of several servers, the client reports only the last that it tried, which may be down.
    if (!isOutage(usualError) && !isHangUp(usualError)) throw usualError;
    return tlsFirst().catch((error) => {
      throw isOutage(error) || isNotTls(error) ? usualError : error;
    });
  }
}

/** The client's words for a socket that was closed before the server's greeting. */
function isHangUp(error: unknown): boolean {
  return error instanceof Error && error.message.includes("provided an undefined error");
}

/** Whether a handshake failed for another reason than a certificate or the server's refusal. */
function isNotTls(error: unknown): boolean {
  const code = (error as NodeJS.ErrnoException | undefined)?.code ?? "";
  return code.startsWith("ERR_SSL_") && !code.includes("ALERT");
}

function tlsOf({ tlsCa, tlsCert, tlsKey }: ConnectFlags, { needsTls, hostnames }: Servers) {
  if ((tlsCert === undefined) !== (tlsKey === undefined)) {
    throw new Failure("--tls-cert and --tls-key go together.", EXIT.usage);
  }
  if (!needsTls && (tlsCa ?? tlsCert) === undefined) return undefined;
  const [ca, cert, key] = [tlsCa, tlsCert, tlsKey].map((path) =>
    path === undefined ? undefined : read(path).toString(),
  );
  return {
    ca,
    cert,
    key,
    // Given an IP address, the client would hold the certificate against the name "localhost".
    checkServerIdentity(_: string, certificate: PeerCertificate) {
      const mismatches = hostnames.map((hostname) => checkServerIdentity(hostname, certificate));
      return mismatches.includes(undefined) ? undefined : mismatches[0];
    },
  };
}

function read(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new Failure(`Cannot read ${path}: ${reasonOf(error)}.`);
  }
}

/** The network's failures may pass. A wrong password or certificate will not. */
function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return (
    error.name === "TimeoutError" ||
    error.message === "connection refused" ||
    "syscall" in error ||
    isOutage(error.cause)
  );
}

function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    void work.then(resolve, reject).then(() => signal.removeEventListener("abort", abort));
  });
}
