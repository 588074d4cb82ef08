import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Address } from "./address.js";
import { randomToken, removeQuietly, SOCKET_FILE } from "./files.js";
import { connectTo, listenOn } from "./net.js";

/** Anybody can make a named pipe, so each holder's has a new name that nobody could take first. */
export function windowsAddress(dir: string): Address {
  const path = join(dir, SOCKET_FILE);
  const pipeOf = (name: string) => `\\\\.\\pipe\\log-${name}`;
  const readName = () => readFileSync(path, "latin1");
  return {
    async publish(server) {
      const name = randomToken();
      await listenOn(server, pipeOf(name));
      // A file of its own, since a copy of the log may share the old one by a hard link.
      removeQuietly(path);
      writeFileSync(path, name);
      const isInPlace = () => {
        try {
          return readName() === name;
        } catch {
          return false;
        }
      };
      return { name, isInPlace };
    },
    async connect() {
      const name = readName();
      // It may be half written.
      if (!/^[0-9a-f]{32}$/.test(name)) throw Object.assign(new Error(path), { code: "ENOENT" });
      return { socket: await connectTo(pipeOf(name)), name };
    },
  };
}
