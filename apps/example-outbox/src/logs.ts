import { join } from "node:path";
import { json } from "@log/log";
import { SharedLog } from "@log/shared";

/** A customer's `n`th message, counted from 0. */
export interface Message {
  to: string;
  n: number;
}

export const MESSAGES_EACH = 40;

const codec = json<Message>();

/** Any process that opens a log may come to hold it, so all of them give the same options. */
export const openOutbox = (dir: string) =>
  SharedLog.open(join(dir, "outbox"), { codec, keyIndex: true });

/** A consumer needs no more than this. */
export const readOutbox = (dir: string) =>
  SharedLog.open(join(dir, "outbox"), { codec, readOnly: true });

/** At "fsync", or a power loss could keep the worker's commit and lose the dead letter. */
export const openDeadLetters = (dir: string) =>
  SharedLog.open(join(dir, "dead-letters"), { codec, durability: "fsync" });

/** It stands for the world outside, where messages are delivered. */
export const openInbox = (dir: string) => SharedLog.open(join(dir, "inbox"), { codec });
