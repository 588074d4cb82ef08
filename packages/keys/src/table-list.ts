// `log.keys` says which tables are the index, in two lines:
//   @log keys 1 <CRC-32, in hex, of the first line up to here and of the second>
//   {"salt":…,"fingerprint":…,"from":…,"tables":[[to, id, count],…]}
import { join } from "node:path";
import { crc32, type FileSystem, readFully, writeFully } from "@log/fs";
import type { Listing } from "./page.js";

export const LIST_FILE = "log.keys";
export const NEXT_LIST_FILE = "log.keys.tmp";

const LEAD = "@log keys 1 ";
const MAX_LIST_BYTES = 1024 * 1024;

type Place = { readonly fs: FileSystem; readonly dir: string };

export interface TableList {
  readonly salt: string;
  /** What the source gave for the end of the last table. */
  readonly fingerprint: string;
  /** Oldest first. Each begins where the one before it ends. */
  readonly tables: readonly Listing[];
}

/** `undefined` if it is damaged, or of another version. Throws if it cannot be read. */
export function loadList({ fs, dir }: Place): TableList | undefined {
  const file = fs.open(join(dir, LIST_FILE), "read");
  try {
    const bytes = Buffer.alloc(Math.min(file.size(), MAX_LIST_BYTES));
    const text = bytes.toString("utf8", 0, readFully(file, bytes, 0));
    const body = text.slice(text.indexOf("\n") + 1);
    return text === withFirstLine(body) ? decode(body) : undefined;
  } finally {
    file.close();
  }
}

/** After a crash it is this list or the one before, and the tables of either are there. */
export async function saveList({ fs, dir }: Place, { salt, fingerprint, tables }: TableList) {
  const rows = tables.map(({ to, id, count }) => [to, id, count]);
  const body = `${JSON.stringify({ salt, fingerprint, from: tables[0]?.from ?? 0, tables: rows })}\n`;
  const nextPath = join(dir, NEXT_LIST_FILE);
  const file = fs.open(nextPath, "create");
  try {
    writeFully(file, Buffer.from(withFirstLine(body)), 0);
    await file.sync();
  } finally {
    file.close();
  }
  // This is for the names of new tables.
  await fs.syncDirectory(dir);
  await fs.rename(nextPath, join(dir, LIST_FILE));
  await fs.syncDirectory(dir);
}

function withFirstLine(body: string): string {
  const sum = crc32(Buffer.from(LEAD + body));
  return `${LEAD}${sum.toString(16).padStart(8, "0")}\n${body}`;
}

function decode(body: string): TableList | undefined {
  const { salt, fingerprint, from, tables: rows } = parse(body);
  if (typeof salt !== "string" || !/^[0-9a-f]{16}$/.test(salt)) return undefined;
  if (typeof fingerprint !== "string" || !isCount(from) || !Array.isArray(rows)) return undefined;
  const tables: Listing[] = [];
  for (const row of rows as unknown[]) {
    const [to, id, count]: unknown[] = Array.isArray(row) ? row : [];
    const start = tables.at(-1)?.to ?? from;
    if (!isCount(to) || !isCount(id) || !isCount(count) || to < start) return undefined;
    tables.push({ from: start, to, id, count });
  }
  return { salt, fingerprint, tables };
}

function parse(body: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(body));
  } catch {
    return {};
  }
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}
