import { randomInt } from "node:crypto";
import { type FileSystem, writeFully } from "@log/fs";
import { encodeHeader } from "./header.js";

/** An empty store that is on disk under a name of no meaning, until `create` renames it. */
export interface Spare {
  readonly path: string;
  /** The id that the store will have. */
  readonly id: number;
}

export async function writeSpare(fs: FileSystem, path: string): Promise<Spare> {
  const id = randomInt(1, 2 ** 32 - 1);
  const file = fs.open(path, "create");
  try {
    try {
      writeFully(file, encodeHeader(id), 0);
      await file.sync();
    } finally {
      file.close();
    }
  } catch (error) {
    await fs.remove(path).catch(() => {});
    throw error;
  }
  return { path, id };
}
