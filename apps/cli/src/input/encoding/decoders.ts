// The runtime's decoders, and stand-ins where those would silently give the wrong characters.
import { newKoreanDecoder } from "./korean.js";

/** Takes the next bytes of a text, or `undefined` at its end. Throws a `TypeError` at invalid ones. */
export type Decoder = (bytes: Buffer | undefined) => string;

/** What windows-1252 has where Latin-1 has the C1 controls. Five of those stay. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
/** ICU's tables for IBM's code pages exchange these three, which Windows and the standard keep. */
const IBM_CONTROLS = "\x1a\x1c\x7f";
const ANY_IBM_CONTROL = new RegExp(`[${IBM_CONTROLS}]`, "g");

export function newDecoder(encoding: string): Decoder {
  if (encoding === "windows-1252") return decodeWindows1252;
  if (encoding === "euc-kr") return newKoreanDecoder();
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode: Decoder = (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
  const controls = new TextDecoder(encoding).decode(Buffer.from(IBM_CONTROLS));
  if (controls === IBM_CONTROLS) return decode;
  const restore = (control: string) => IBM_CONTROLS[controls.indexOf(control)] ?? control;
  return (bytes) => decode(bytes).replace(ANY_IBM_CONTROL, restore);
}

/** Some releases of Node decode it as Latin-1, which has no euro sign and no curly quotes. */
function decodeWindows1252(bytes: Buffer | undefined): string {
  const text = bytes?.toString("latin1") ?? "";
  return text.replace(/[\x80-\x9f]/g, (c1) => WINDOWS_1252.charAt(c1.charCodeAt(0) - 0x80));
}
