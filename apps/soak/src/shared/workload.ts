// What the sharers append. Offsets are not known beforehand, so a record follows from its writer
// and from how many that had appended before.
import type { LogRecord } from "@log/log";

const KEYS = 100;

export interface SharedInput {
  value: string;
  key: string | undefined;
  headers: Record<string, string> | undefined;
}

/** Names a life of a role. */
export function writerName(role: string, life: number): string {
  return `${role} ${life}`;
}

export function inputAt(writer: string, sequence: number): SharedInput {
  const name = `${writer},${sequence},`;
  return {
    value: name.padEnd((Math.imul(sequence, 0x9e3779b1) >>> 8) % 400, name),
    key: sequence % 2 === 1 ? `key ${sequence % KEYS}` : undefined,
    headers: sequence % 7 === 3 ? { writer } : undefined,
  };
}

/** Throws unless the record is the one that it says it is. */
export function originOf(record: LogRecord): { writer: string; sequence: number } {
  const value = record.value.toString();
  const [writer = "", number] = value.split(",", 2);
  const sequence = Number(number);
  const found: SharedInput = { value, key: record.key?.toString(), headers: record.headers };
  if (JSON.stringify(found) !== JSON.stringify(inputAt(writer, sequence))) {
    throw new Error(`Wrong contents at offset ${record.offset}.`);
  }
  return { writer, sequence };
}
