const MAX_SAMPLE_BYTES = 68;

export function heading(text: string): void {
  console.log(`\n${text}`);
}

export function say(text: string): void {
  console.log(`   ${text}`);
}

/** Someone's file must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Control}\p{Bidi_Control}]/gu, (character) =>
    character === "\t" ? " " : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function sample(value: Buffer): string {
  const start = printable(value.toString("utf8", 0, MAX_SAMPLE_BYTES));
  return value.length > MAX_SAMPLE_BYTES ? `${start}…` : start;
}

export function counted(count: number, noun: string): string {
  return `${Math.round(count).toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function size(bytes: number): string {
  if (bytes < 1e6) return bytes < 1e3 ? `${bytes} B` : `${(bytes / 1e3).toFixed(1)} kB`;
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

export function rate(count: number, noun: string, elapsedMs: number): string {
  const perSecond = Number(((count * 1000) / elapsedMs).toPrecision(3));
  return `${counted(count, noun)} in ${elapsedMs.toFixed(1)} ms: ${counted(perSecond, noun)} a second`;
}
