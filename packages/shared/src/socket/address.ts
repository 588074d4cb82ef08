import type { Server, Socket } from "node:net";

/** How the holder of one directory is reached on this system. */
export interface Address {
  /** Makes `server` the one that `connect` finds, in the place of any other. Only for a holder. */
  publish(server: Server): Promise<Published>;
  /** Rejects with the system's error. `name` is what the holder knows as `Published.name`. */
  connect(): Promise<{ socket: Socket; name: string }>;
}

export interface Published {
  readonly name: string;
  /** False once somebody has deleted or replaced its file. */
  isInPlace(): boolean;
}
