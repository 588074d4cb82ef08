import type { Socket } from "node:net";
import { type Frame, FrameReader, startOfFrame } from "./frames.js";
import { type FrameLimits, HANDSHAKE } from "./limits.js";

const NO_BODY = Buffer.alloc(0);
const PIECE_BYTES = 1024 * 1024;

/** The other side has gone, or has given up the log. What it was asked may or may not be done. */
export class Disconnected extends Error {}

/** Frames over a socket, which keeps no process alive. It ends at the first thing that is wrong. */
export class Channel {
  readonly closed: Promise<void>;
  readonly #socket: Socket;
  readonly #reader = new FrameReader(HANDSHAKE);
  #onFrame: ((frame: Frame) => void) | undefined;
  #isPaused = false;
  /** Set while frames are queued behind a large one. */
  #sending: Promise<void> | undefined;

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

  /**
   * `body` must not change afterwards.
   * @param onPieceSent Hears of the progress of a large one, which a busy process sends slowly.
   */
  send(head: object, body: Buffer = NO_BODY, onPieceSent?: () => void): void {
    if (this.isClosed) return;
    const start = startOfFrame(head, body.length);
    if (this.#sending === undefined && body.length <= PIECE_BYTES) {
      this.#write(start, body);
      return;
    }
    const sending = Promise.resolve(this.#sending).then(async () => {
      for (let at = 0; at === 0 || (at < body.length && !this.isClosed); at += PIECE_BYTES) {
        const piece = body.subarray(at, at + PIECE_BYTES);
        await new Promise((done) => this.#write(at === 0 ? start : NO_BODY, piece, done));
        if (!this.isClosed) onPieceSent?.();
      }
      if (this.#sending === sending) this.#sending = undefined;
    });
    this.#sending = sending;
  }

  close(): void {
    this.#socket.destroy();
  }

  #write(start: Buffer, body: Buffer, done?: (error: unknown) => void): void {
    const socket = this.#socket;
    if (body.length === 0) {
      socket.write(start, done);
      return;
    }
    socket.cork();
    socket.write(start);
    socket.write(body, done);
    socket.uncork();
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
