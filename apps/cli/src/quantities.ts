// Parsers of option values. Commander puts the option's name and value before their messages.
import { InvalidArgumentError } from "commander";

const UNIT_MS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const DURATION_PART = /(\d+(?:\.\d+)?) ?(ms|[smhdw]) ?/g;
const SIZE = /^(\d+(?:\.\d+)?) ?(?:b|([kmgt])(ib|b)?)?$/i;
const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

export function parseInteger(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a whole number, from 0 to 2 ** 53 - 1.");
}

/** As in `dd` and `head`: 1k and 1KiB are 1024 bytes, and 1kB is 1000. */
export function parseBytes(text: string): number {
  const [, amount, prefix = "", suffix = ""] = SIZE.exec(text) ?? [];
  const power = prefix === "" ? 0 : "kmgt".indexOf(prefix.toLowerCase()) + 1;
  const bytes = Math.round(Number(amount) * (suffix.toLowerCase() === "b" ? 1000 : 1024) ** power);
  if (Number.isSafeInteger(bytes)) return bytes;
  throw new InvalidArgumentError("Give a size such as 4096, 500MB or 2GiB.");
}

export function bytesBetween(least: string, most: string): (text: string) => number {
  return (text) => {
    const bytes = parseBytes(text);
    if (bytes >= parseBytes(least) && bytes <= parseBytes(most)) return bytes;
    throw new InvalidArgumentError(`Give a size from ${least} to ${most}.`);
  };
}

export function parseDurationMs(text: string): number {
  const ms = text === "0" ? 0 : durationMsOf(text);
  if (ms !== undefined) return ms;
  throw new InvalidArgumentError("Give a duration such as 90s, 15m, 1h30m or 7d.");
}

/** An ISO date, or a duration before now, in milliseconds since 1970. */
export function parseTimeMs(text: string): number {
  const agoMs = durationMsOf(text);
  const timeMs = agoMs === undefined ? isoTimeMsOf(text) : Date.now() - agoMs;
  if (timeMs !== undefined) return timeMs;
  throw new InvalidArgumentError(
    "Give a date such as 2025-06-30 or 2025-06-30T14:00Z, or an age such as 15m or 7d.",
  );
}

function durationMsOf(text: string): number | undefined {
  if (text === "" || text.replace(DURATION_PART, "") !== "") return undefined;
  let ms = 0;
  for (const [, amount, unit] of text.matchAll(DURATION_PART)) {
    ms += Math.round(Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS]);
  }
  return Number.isSafeInteger(ms) ? ms : undefined;
}

function isoTimeMsOf(text: string): number | undefined {
  const [, date, time = "00:00", zone = ""] = ISO_TIME.exec(text) ?? [];
  // Date would take the 30th of February for a day in March.
  if (date === undefined || !new Date(date).toJSON()?.startsWith(date)) return undefined;
  const timeMs = Date.parse(`${date}T${time}${zone.length === 3 ? `${zone}:00` : zone}`);
  return Number.isNaN(timeMs) ? undefined : timeMs;
}
