// A key on the command line: as text, or in base64 as `read --json` prints one that is not UTF-8.
import { isUtf8 } from "node:buffer";
import { InvalidArgumentError, Option } from "commander";
import { bytesOfBase64 } from "./input/base64.js";
import { quote } from "./output/format.js";

export interface KeyFlags {
  key?: Buffer | undefined;
  keyBase64?: Buffer;
}

export const keyBase64 = () =>
  new Option("--key-base64 <base64>", "a key that is not text, as --json prints it").argParser(
    (text) => {
      const key = bytesOfBase64(text);
      if (key !== undefined) return key;
      throw new InvalidArgumentError("Give padded, standard base64.");
    },
  );

export function parseKey(text: string): Buffer {
  // Node puts this character in the place of an argument's bytes that are not UTF-8.
  if (!text.includes("\ufffd")) return Buffer.from(text);
  throw new InvalidArgumentError("It has U+FFFD, or bytes that are not UTF-8. Use --key-base64.");
}

export function givenKey({ key, keyBase64 }: KeyFlags): Buffer | undefined {
  return key ?? keyBase64;
}

/** For a message, after "the key". */
export function formatKey(key: Buffer): string {
  return isUtf8(key) ? quote(key.toString()) : `${quote(key.toString("base64"))} (base64)`;
}
