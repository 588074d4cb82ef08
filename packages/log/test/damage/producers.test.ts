// A snapshot of producers that no writer could have made is damage, whatever its checksum says.
import { join } from "node:path";
import { repair } from "@log/log";
import { expect, test } from "vitest";
import { logError, range } from "../../../../tests/files.js";
import { tempDir } from "../../../../tests/support.js";
import { forgeDocuments } from "./forge.js";
import { expectRefusal, fs, MANIFEST, open } from "./support.js";

const ROWS = '[["p",0,[0,1,2]]]';
const send = (log, sequence) => log.append("v", { producer: { id: "p", sequence } });

test.for([
  ["a call past its own offset", '[["p",0,[0,1,99]]]'],
  ["calls out of order", '[["p",0,[0,2,1]]]'],
  ["a producer twice", '[["p",0,[0,1]],["p",0,[2]]]'],
  ["a producer without calls", '[["p",0,[]]]'],
  ["a negative sequence", '[["p",-1,[0,1,2]]]'],
])("one with %s is refused, and a repair learns the calls from the records", async ([, rows]) => {
  const dir = tempDir();
  const log = await open(dir);
  for (const sequence of range(0, 3)) await send(log, sequence);
  await log.compact();
  await log.close();
  forgeDocuments(join(dir, MANIFEST), (text) => text.replace(ROWS, rows));
  await expectRefusal(dir, logError("LOG_CORRUPT"));

  expect(await repair(dir, { fs })).toMatchObject({ lost: [], damage: [{ file: MANIFEST }] });
  const repaired = await open(dir);
  for (const sequence of range(0, 4)) expect(await send(repaired, sequence)).toBe(sequence);
  expect(repaired.nextOffset).toBe(4);
});
