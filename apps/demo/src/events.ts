import { appendFileSync } from "node:fs";

const TYPES = ["order.placed", "order.paid", "order.packed", "order.shipped"];
const CITIES = ["Accra", "Kyoto", "Lima", "Oslo", "Perth", "Quebec", "Tunis"];
const EVENTS_PER_WRITE = 10_000;

/** Writes a shop's events to `file`, one JSON object a line, and returns `file`. */
export function writeEvents(file: string, count: number): string {
  for (let start = 0; start < count; start += EVENTS_PER_WRITE) {
    const length = Math.min(EVENTS_PER_WRITE, count - start);
    appendFileSync(file, Array.from({ length }, (_, at) => eventLine(start + at)).join(""));
  }
  return file;
}

function eventLine(number: number): string {
  const order = Math.floor(number / TYPES.length);
  const type = TYPES[number % TYPES.length];
  const city = CITIES[order % CITIES.length];
  const cents = 500 + ((order * 7919) % 20_000);
  return `{"type":"${type}","order":${order},"city":"${city}","cents":${cents}}\n`;
}
