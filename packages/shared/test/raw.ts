// Either end of a shared log's socket, by code of its own, which also pins version 1 of the protocol.
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";

export const CHALLENGE = "c".repeat(32);

export function frame(head, body = Buffer.alloc(0), bodyBytes = body.length) {
  const text = Buffer.from(JSON.stringify(head));
  const sizes = Buffer.alloc(8);
  sizes.writeUInt32LE(text.length);
  sizes.writeUInt32LE(bodyBytes, 4);
  return Buffer.concat([sizes, text, body]);
}

/** The body of one call with one record. */
export function callOf(value) {
  const start = Buffer.alloc(22);
  start.writeUInt32LE(1, 5);
  start[9] = 8;
  start.writeUInt32LE(value.length, 18);
  return Buffer.concat([start, Buffer.from(value)]);
}

export function prove(dir, side, challenge) {
  const hash = createHash("sha256").update(`${side} log.socket ${challenge}`).digest("hex");
  writeFileSync(join(dir, `log.${hash.slice(0, 32)}.proof`), "");
}

function peerOf(socket) {
  let held = Buffer.alloc(0);
  socket.on("error", () => {});
  socket.on("data", (chunk) => {
    held = Buffer.concat([held, chunk]);
  });
  onTestFinished(() => void socket.destroy());
  return {
    socket,
    closed: new Promise((resolve) => socket.once("close", () => resolve("closed"))),
    send: (...parts) => socket.write(frame(...parts)),
    /** The head of the next frame. */
    async next() {
      const sizeOf = () => 8 + held.readUInt32LE(0) + held.readUInt32LE(4);
      while (held.length < 8 || held.length < sizeOf()) await once(socket, "data");
      const head = JSON.parse(held.toString("utf8", 8, 8 + held.readUInt32LE(0)));
      held = held.subarray(sizeOf());
      return head;
    },
  };
}

export const stranger = (dir) => peerOf(connect(join(dir, "log.socket")));

/** A client that has been through the handshake. */
export async function member(dir) {
  const peer = stranger(dir);
  prove(dir, "client", (await peer.next()).challenge);
  peer.send({ type: "hello", version: 1, challenge: randomUUID() });
  await peer.next();
  return peer;
}

export async function listenAs(dir, serve) {
  const server = createServer((socket) => serve(peerOf(socket)));
  onTestFinished(() => void server.close());
  await once(server.listen(join(dir, "log.socket")), "listening");
}
