import { LogError } from "@log/errors";
import { crc32 } from "@log/fs";

// The log's small files are two lines of text, perhaps padded with spaces:
//   @log <kind> <version> <CRC-32, in hex, of both lines without this field and its newline>
//   <a JSON object>
// Every version keeps this envelope, so a damaged version number is not taken for a newer one.

const NEWEST_VERSIONS = { manifest: 2, consumer: 1, compaction: 1, packed: 1 };

export type Kind = keyof typeof NEWEST_VERSIONS;
export type Fields = Record<string, unknown>;

export function encodeDocument(kind: Kind, fields: Fields, version = 1): Buffer {
  const lead = `@log ${kind} ${version} `;
  const body = Buffer.from(`${JSON.stringify(fields)}\n`);
  return Buffer.concat([Buffer.from(`${lead}${checksumOf(lead, body)}\n`), body]);
}

/** `undefined` if it is damaged. */
export function decodeDocument(kind: Kind, bytes: Buffer, path: string): Fields | undefined {
  const firstLine = new RegExp(`^(@log ${kind} (\\d+) )([0-9a-f]{8})\n`);
  const [line = "", lead = "", version, sum] =
    firstLine.exec(bytes.toString("latin1", 0, 64)) ?? [];
  const bodyEnd = bytes.indexOf("\n", line.length) + 1;
  const body = bytes.subarray(line.length, bodyEnd);
  if (sum !== checksumOf(lead, body)) return undefined;
  if (!/^[1-9]$/.test(version ?? "") || Number(version) > NEWEST_VERSIONS[kind]) {
    throw new LogError(
      "LOG_UNSUPPORTED_FORMAT",
      `${path} has format version ${version}, which this release does not know. Upgrade @log.`,
    );
  }
  if (!bytes.subarray(bodyEnd).every((byte) => byte === 0x20)) return undefined;
  try {
    const fields: unknown = JSON.parse(body.toString());
    return typeof fields === "object" && fields !== null ? (fields as Fields) : undefined;
  } catch {
    return undefined;
  }
}

/** Of a document that `decodeDocument` has taken. */
export function versionOf(bytes: Buffer): number {
  return Number(bytes.toString("latin1", 0, 64).split(" ")[2]);
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function checksumOf(lead: string, body: Buffer): string {
  return crc32(body, crc32(Buffer.from(lead)))
    .toString(16)
    .padStart(8, "0");
}
