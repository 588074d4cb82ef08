/** `undefined` unless `text` is padded, standard base64. */
export function bytesOfBase64(text: string): Buffer | undefined {
  // Buffer.from skips what it does not understand, so the result is held against its source.
  const bytes = Buffer.from(text, "base64");
  return bytes.toString("base64") === text ? bytes : undefined;
}
