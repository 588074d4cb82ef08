import type { Socket } from "node:net";
import { type Frame, FrameReader, startOfFrame } from "./frames.js";
import { type FrameLimits, HANDSHAKE } from "./limits.js";

/** The other side has gone, or has given up the log. What it was asked may or may not be done. */
export class Disconnected extends Error {}

/** Frames over a socket, which keeps no process alive. It ends at the first thing that is wrong. */
export class Channel {
  readonly closed: Promise<void>;
  readonly #socket: Socket;
  readonly #reader = new FrameReader(HANDSHAKE);
  #onFrame: ((frame: Frame) => void) | undefined;
  #isPaused = false;

  constructor(socket: Socket) {
    this.#socket = socket;
    this.closed = new Promise((resolve) => socket.once("close", () => resolve()));
    socket.unref();
    // "close" follows.
    socket.on("error", () => {});
    socket.on("end", () => this.close());
    socket.on("drain", () => this.#deliver());
    socket.on("data", (chunk: Buffer) => {
      this.#reader.push(chunk);
      this.#deliver();
    });
  }

  get isClosed(): boolean {
    return this.#socket.destroyed;
  }

  /** Whether the other side is behind with reading. */
  get isCongested(): boolean {
    return this.#socket.writableNeedDrain;
  }

  /** While this says so, nothing is read, and the sender has to wait. Call `resume` when it changes. */
  shouldPause: () => boolean = () => false;

  /** One message of the handshake. */
  receive<Message>(parse: (head: unknown) => Message): Promise<Message> {
    return new Promise((resolve, reject) => {
      void this.closed.then(() => reject(new Disconnected()));
      this.listen(HANDSHAKE, ({ head }) => {
        this.#onFrame = undefined;
        resolve(parse(head));
      });
    });
  }

  /** If `onFrame` throws, the channel ends. */
  listen(limits: FrameLimits, onFrame: (frame: Frame) => void): void {
    this.#reader.limits = limits;
    this.#onFrame = onFrame;
    this.#deliver();
  }

  resume(): void {
    if (this.#isPaused) this.#deliver();
  }

  /** `body` must not change afterwards. */
  send(head: object, body?: Buffer): void {
    const socket = this.#socket;
    if (socket.destroyed) return;
    socket.cork();
    socket.write(startOfFrame(head, body?.length ?? 0));
    if (body !== undefined) socket.write(body);
    socket.uncork();
  }

  close(): void {
    this.#socket.destroy();
  }

  #deliver(): void {
    try {
      while (!this.isClosed) {
        const onFrame = this.shouldPause() ? undefined : this.#onFrame;
        this.#setPaused(onFrame === undefined);
        const frame = onFrame && this.#reader.next();
        if (frame === undefined) return;
        onFrame?.(frame);
      }
    } catch {
      this.close();
    }
  }

  #setPaused(isPaused: boolean): void {
    if (isPaused === this.#isPaused) return;
    this.#isPaused = isPaused;
    if (isPaused) this.#socket.pause();
    else this.#socket.resume();
  }
}
