// Each side shows that it can write to the log's directory, by making an empty file there whose
// name depends on the other's random challenge. That is the very right that is in question, on any
// system and under any access list. The name also depends on the side and on the holder's address,
// so that nobody can pass a challenge on for another to answer.
import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { LogError } from "@log/errors";
import { systemError } from "@log/fs";
import { type Channel, Disconnected } from "../wire/channel.js";
import {
  asGreeting,
  asHello,
  asWelcome,
  type Greeting,
  type Hello,
  VERSION,
  type Welcome,
} from "../wire/messages.js";
import { randomToken, removeQuietly } from "./files.js";

/** A connection for the log in `dir`, to the address called `name`. */
export interface Meeting {
  readonly channel: Channel;
  readonly dir: string;
  readonly name: string;
}

/** The holder's first half. Resolves to the second, for when the log is open. */
export async function greet(meeting: Meeting): Promise<(nextOffset: number) => void> {
  const { channel } = meeting;
  const challenge = randomToken();
  const theirs = proofPath(meeting, "client", challenge);
  channel.send({ type: "greeting", versions: [VERSION], challenge } satisfies Greeting);
  try {
    const hello = await channel.receive(asHello);
    if (!existsSync(theirs)) throw new Disconnected();
    return (nextOffset) => {
      const ours = proofPath(meeting, "holder", hello.challenge);
      prove(ours);
      void channel.closed.then(() => removeQuietly(ours));
      channel.send({ type: "welcome", nextOffset } satisfies Welcome);
    };
  } finally {
    removeQuietly(theirs);
  }
}

/** The client's side. It lasts until the holder has opened the log. */
export async function sayHello(meeting: Meeting): Promise<Welcome> {
  const { channel, dir } = meeting;
  const greeting = await channel.receive(asGreeting);
  if (!greeting.versions.includes(VERSION)) {
    throw new LogError(
      "LOG_UNSUPPORTED_FORMAT",
      `The holder of ${dir} speaks version ${greeting.versions.join(" or ")} of @log/shared's protocol, and this process only version ${VERSION}. Upgrade @log/shared.`,
    );
  }
  const challenge = randomToken();
  const ours = proofPath(meeting, "client", greeting.challenge);
  const theirs = proofPath(meeting, "holder", challenge);
  try {
    prove(ours);
    channel.send({ type: "hello", version: VERSION, challenge } satisfies Hello);
    const welcome = await channel.receive(asWelcome);
    if (!existsSync(theirs)) throw new Disconnected();
    return welcome;
  } finally {
    removeQuietly(ours);
    removeQuietly(theirs);
  }
}

function proofPath({ dir, name }: Meeting, side: "holder" | "client", challenge: string): string {
  const hash = createHash("sha256").update(`${side} ${name} ${challenge}`).digest("hex");
  return join(dir, `log.${hash.slice(0, 32)}.proof`);
}

function prove(path: string): void {
  try {
    closeSync(openSync(path, "wx"));
  } catch (cause) {
    throw systemError("create", path, cause);
  }
}
