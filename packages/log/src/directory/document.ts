import { LogError } from "@log/errors";
import { crc32 } from "@log/fs";

// The log's small files are two lines of text, perhaps padded with spaces:
//   @log <kind> <version> <CRC-32 of the second line, in hex>
//   <a JSON object>

const VERSION = 1;

export type Kind = "manifest" | "consumer";
export type Fields = Record<string, unknown>;

export function encodeDocument(kind: Kind, fields: Fields): Buffer {
  const body = Buffer.from(`${JSON.stringify(fields)}\n`);
  return Buffer.concat([Buffer.from(`@log ${kind} ${VERSION} ${checksumOf(body)}\n`), body]);
}

/** `undefined` if it is damaged. */
export function decodeDocument(kind: Kind, bytes: Buffer, path: string): Fields | undefined {
  const start = bytes.toString("latin1", 0, 64);
  const version = new RegExp(`^@log ${kind} (\\d+) `).exec(start)?.[1];
  if (version !== undefined && version !== String(VERSION)) {
    throw new LogError(
      "LOG_UNSUPPORTED_FORMAT",
      `${path} has format version ${version}, which this release does not know. Upgrade @log.`,
    );
  }
  const bodyStart = bytes.indexOf("\n") + 1;
  const bodyEnd = bytes.indexOf("\n", bodyStart) + 1;
  const body = bytes.subarray(bodyStart, bodyEnd);
  if (!start.startsWith(`@log ${kind} ${VERSION} ${checksumOf(body)}\n`)) return undefined;
  if (!bytes.subarray(bodyEnd).every((byte) => byte === 0x20)) return undefined;
  try {
    const fields: unknown = JSON.parse(body.toString());
    return typeof fields === "object" && fields !== null ? (fields as Fields) : undefined;
  } catch {
    return undefined;
  }
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function checksumOf(body: Buffer): string {
  return crc32(body).toString(16).padStart(8, "0");
}
