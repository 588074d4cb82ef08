import { InvalidArgumentError } from "commander";

const numbered = (prefix: string, numbers: number[]) => numbers.map((number) => prefix + number);

/** The names in the WHATWG Encoding Standard that Node knows. Other runtimes may know more. */
export const ENCODINGS = [
  ...["utf-8", "utf-16le", "utf-16be"],
  ...numbered("windows-", [874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258]),
  ...numbered("iso-8859-", [2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15]),
  ...["ibm866", "koi8-r", "koi8-u", "macintosh", "x-mac-cyrillic"],
  ...["gbk", "gb18030", "big5", "shift_jis", "euc-jp", "iso-2022-jp", "euc-kr"],
];

/** These are decoded here, so that they work in a Node without ICU too. */
const BUILT_IN = ["utf-8", "utf-16le", "utf-16be", "windows-1252"];

/** What Windows, Python, Java and iconv call them, in lower case and with no punctuation. */
const ALIASES: [RegExp, string][] = [
  [/^(?:utf8(?:sig|bom)?|(?:cp)?65001)$/, "utf-8"],
  [/^(?:utf16|ucs2(?:le)?|(?:cp)?1200)$/, "utf-16le"],
  [/^(?:latin1|iso88591)$/, "windows-1252"],
  [/^(?:cp|ms|win|windows)?(874|125\d)$/, "windows-$1"],
  [/^(?:cp|ms|win|windows)?932$/, "shift_jis"],
  [/^(?:cp|ms|win|windows)?936$|^euccn$/, "gbk"],
  [/^(?:cp|ms|win|windows)?949$|^uhc$/, "euc-kr"],
  [/^(?:cp|ms|win|windows)?950$/, "big5"],
  [/^latin9$/, "iso-8859-15"],
  [/^latin7$/, "iso-8859-13"],
  [/^latin8$/, "iso-8859-14"],
  [/^macroman$/, "macintosh"],
  [/^maccyrillic$/, "x-mac-cyrillic"],
];

/** The standard name of the encoding that `label` means. */
export function parseEncoding(label: string): string {
  const bare = bareOf(label);
  const alias = ALIASES.find(([pattern]) => pattern.test(bare));
  const listed = alias ? bare.replace(...alias) : ENCODINGS.find((name) => bareOf(name) === bare);
  if (listed !== undefined && BUILT_IN.includes(listed)) return listed;
  const name = listed === undefined ? (nameOf(label) ?? nameOf(bare)) : nameOf(listed);
  if (name !== undefined) return name;
  const problem =
    nameOf("shift_jis") === undefined
      ? `This Node was built without full ICU, and knows only ${BUILT_IN.join(", ")}.`
      : "Give an encoding such as windows-1252, windows-1251, gbk, shift_jis or euc-kr.";
  throw new InvalidArgumentError(`${problem} For others, pipe the input through iconv.`);
}

function bareOf(label: string): string {
  return label.toLowerCase().replace(/[\s_-]/g, "");
}

/** `undefined` if the runtime cannot decode it. */
function nameOf(label: string): string | undefined {
  try {
    const decoder = new TextDecoder(label, { fatal: true });
    // Some releases look for their converter only when they first need it.
    decoder.decode(Uint8Array.of(0x41), { stream: true });
    return decoder.encoding;
  } catch {
    return undefined;
  }
}
