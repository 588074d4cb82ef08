// The refusals that the simulated disk copies. If one stops holding, that copy needs a look.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";

const refused = { code: /^(EPERM|EBUSY)$/ };

/** @param {string} dir */
export function anOpenFileCannotBeReplacedButCanBeRenamed(dir) {
  const [a = "", b = "", c = ""] = ["a", "b", "c"].map((name) => join(dir, name));
  fs.writeFileSync(a, "old");
  fs.writeFileSync(b, "new");
  const fd = fs.openSync(a, "r");
  assert.throws(() => fs.renameSync(b, a), refused);
  fs.renameSync(a, c);
  fs.renameSync(b, a);
  fs.closeSync(fd);
}

/** @param {string} dir */
export function onlyWhatWasOpenedToWriteCanBeSynced(dir) {
  fs.writeFileSync(join(dir, "a"), "");
  for (const path of [join(dir, "a"), dir]) {
    const [reading, writing] = [fs.openSync(path, "r"), fs.openSync(path, "r+")];
    assert.throws(() => fs.fsyncSync(reading), refused);
    fs.fsyncSync(writing);
    fs.closeSync(reading);
    fs.closeSync(writing);
  }
}
