/**
 * Everything but plain ASCII is escaped. So is the hyphen after "Nats": server 2.9 finds its own
 * headers by searching the whole block, and overlooks one whose name occurs in an earlier value.
 */
const UNSAFE = /[^\w.:/@~-]|(?<=Nats)-/g;

/** Any bytes as the value of a header, percent-encoded as in a URL. */
export function escapeBytes(bytes: Buffer): string {
  return escapeText(bytes.toString("latin1"));
}

/** Percent-encodes text whose characters each fit in a byte. */
export function escapeText(text: string): string {
  return text.replace(
    UNSAFE,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

export function unescapeText(text: string): string {
  if (!text.includes("%")) return text;
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
}
