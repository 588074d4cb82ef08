import { readFully } from "@log/fs";
import { Log } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { expect, test } from "vitest";

const producer = { id: "p", sequence: 0 };

function leadOf(fs, path) {
  const file = fs.open(path, "read");
  const lead = Buffer.alloc(15);
  readFully(file, lead, 0);
  file.close();
  return `${lead}`;
}

/** `fs`, on which the first sync of a store in `dir` waits for `work`. */
function interrupted(fs, dir, work) {
  let working;
  const open = (path, mode) => {
    const file = fs.open(path, mode);
    if (!path.startsWith(dir) || !path.endsWith(".store")) return file;
    const sync = file.sync.bind(file);
    return Object.assign(file, {
      sync() {
        working ??= work();
        return working.then(sync);
      },
    });
  };
  return { ...fs, open };
}

test.each([
  { terms: { headers: { a: "b" } }, readOnly: false, repeatOffset: 3 },
  { terms: { producer }, readOnly: false, repeatOffset: 2 },
  { terms: { producer }, readOnly: true, repeatOffset: 2 },
])("a backup that the first use of format 2 overtakes is in format 2: %j", async (one) => {
  const disk = new SimulatedDisk();
  const fs = interrupted(disk.fs, "/copy", () => log.append("new", one.terms));
  await using log = await Log.open("/log", { fs, segmentBytes: 1024 });
  for (const sizeBytes of [700, 400]) await log.append(Buffer.alloc(sizeBytes));
  await using reader = await Log.open("/log", { fs, readOnly: true });

  expect(await (one.readOnly ? reader : log).backup("/copy")).toMatchObject({ nextOffset: 3 });
  expect(leadOf(disk.fs, "/copy/log.manifest")).toBe("@log manifest 2");
  await using copy = await Log.open("/copy", { fs: disk.fs });
  expect(await copy.append("new", { producer })).toBe(one.repeatOffset);
});
