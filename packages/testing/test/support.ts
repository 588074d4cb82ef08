import { readFully, writeFully } from "@log/fs";

export function write(file, text, position = 0) {
  writeFully(file, Buffer.from(text), position);
}

export function put(fs, path, text) {
  const file = fs.open(path, "create");
  write(file, text);
  file.close();
}

/** The text of an open file. */
export function textOf(file) {
  const bytes = Buffer.alloc(file.size());
  return bytes.toString("latin1", 0, readFully(file, bytes, 0));
}

/** `undefined` if there is no such file. */
export function get(fs, path) {
  if (fs.stat(path) === undefined) return undefined;
  const file = fs.open(path, "read");
  const text = textOf(file);
  file.close();
  return text;
}

/** The log's code and the system's, such as "LOG_IO EIO". */
export async function failureOf(call) {
  try {
    await call();
  } catch (error) {
    return `${error.code} ${error.cause?.code}`;
  }
  return "no failure";
}
