import { createServer, type Server, type Socket } from "node:net";
import { join } from "node:path";
import type { LogError } from "@log/errors";
import { systemError } from "@log/fs";
import { atIntervals } from "@log/log/backend";
import type { Address, Published } from "./address.js";
import { removeLitter, removeQuietly, SOCKET_FILE } from "./files.js";
import { unixAddress } from "./unix.js";
import { windowsAddress } from "./windows.js";

/** How soon a socket that somebody has deleted is made again. */
const CHECK_MS = 500;
/** No socket, one of a dead process, or something else under its name. */
const NOBODY = ["ENOENT", "ECONNREFUSED", "ENOTSOCK"];
/** A holder that is just going, or has more callers than it can queue. */
const NOT_NOW = ["ECONNRESET", "EPIPE", "EAGAIN", "ETIMEDOUT"];

function addressOf(dir: string): Address {
  return process.platform === "win32" ? windowsAddress(dir) : unixAddress(dir);
}

/** A connection to whoever listens for `dir`, or why there is none. */
export async function dial(dir: string) {
  try {
    return await addressOf(dir).connect();
  } catch (cause) {
    const { code = "" } = cause as NodeJS.ErrnoException;
    if (NOBODY.includes(code)) return "nobody";
    if (NOT_NOW.includes(code)) return "not now";
    throw systemError("connect to", join(dir, SOCKET_FILE), cause);
  }
}

export interface EndpointEvents {
  onConnection(socket: Socket, name: string): void;
  onError(error: LogError): void;
}

/** Where the holder listens. It keeps no process alive. */
export class Endpoint {
  readonly #dir: string;
  readonly #events: EndpointEvents;
  #server: Server | undefined;
  #published: Published | undefined;
  #stopChecks: (() => void) | undefined;
  #isReleased = false;

  constructor(dir: string, events: EndpointEvents) {
    this.#dir = dir;
    this.#events = events;
  }

  /** Only with the writer's lock. */
  async listen(): Promise<void> {
    let name = "";
    const server = createServer((socket) => this.#events.onConnection(socket, name)).unref();
    try {
      removeLitter(this.#dir);
      this.#published = await addressOf(this.#dir).publish(server);
      name = this.#published.name;
    } catch (cause) {
      server.close();
      throw systemError("listen on", join(this.#dir, SOCKET_FILE), cause);
    }
    server.on("error", (cause) =>
      this.#events.onError(systemError("accept a caller on", join(this.#dir, SOCKET_FILE), cause)),
    );
    this.#server?.close();
    this.#server = server;
    if (this.#isReleased) this.release();
  }

  /** From here on, listens anew if the socket's file goes. `checkPlace` throws if the log went too. */
  keepInPlace(checkPlace: () => void): void {
    this.#stopChecks = atIntervals(CHECK_MS, async () => {
      if (this.#isReleased || this.#published?.isInPlace()) return;
      try {
        checkPlace();
        await this.listen();
      } catch {
        // The next try may work, and a writer whose directory is lost fails by itself.
      }
    });
  }

  release(): void {
    this.#isReleased = true;
    this.#stopChecks?.();
    if (this.#published?.isInPlace()) removeQuietly(join(this.#dir, SOCKET_FILE));
    this.#server?.close();
  }
}
