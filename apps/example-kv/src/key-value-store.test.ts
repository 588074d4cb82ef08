import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Log, utf8 } from "@log/log";
import { expect, test } from "vitest";
import { collect, tempDir } from "../../../tests/support.js";
import { KeyValueStore } from "./key-value-store.js";

test("acknowledged changes are in the files without a close", async () => {
  const [dir, crashed] = [tempDir(), tempDir()];
  await using store = await KeyValueStore.open(dir);
  await store.set("kept", "old");
  await store.set("kept", "new");
  await store.set("", "");
  await store.set("gone", "soon");
  await store.delete("gone");
  cpSync(dir, crashed, { recursive: true });

  await using recovered = await KeyValueStore.open(crashed);
  for (const each of [store, recovered]) {
    const values = await Promise.all(["kept", "", "gone", "never"].map((key) => each.get(key)));
    expect(values).toEqual(["new", "", undefined, undefined]);
  }
});

test("a change shows once it is logged, and the last of several wins", async () => {
  await using store = await KeyValueStore.open(tempDir());
  const changes = [store.set("key", "a"), store.delete("key"), store.set("key", "b")];
  expect(await store.get("key")).toBeUndefined();
  await Promise.all(changes);
  expect(await store.get("key")).toBe("b");
});

test("a change that the log refuses does not show", async () => {
  await using store = await KeyValueStore.open(tempDir());
  const tooLarge = "v".repeat(17 << 20);
  await expect(store.set("key", tooLarge)).rejects.toMatchObject({ code: "LOG_TOO_LARGE" });
  expect(await store.get("key")).toBeUndefined();
});

test("compaction leaves only the live values", async () => {
  const dir = tempDir();
  const store = await KeyValueStore.open(dir);
  await Promise.all([store.set("a", "1"), store.set("a", "2"), store.set("b", "3")]);
  await store.delete("b");
  await store.compact();
  await store.close();

  await using log = await Log.open(dir, { codec: utf8(), readOnly: true });
  expect(await collect(log.records())).toMatchObject([{ key: Buffer.from("a"), value: "2" }]);
});

test("the program prints what survives", () => {
  const main = fileURLToPath(new URL("../dist/main.js", import.meta.url));
  expect(execFileSync(process.execPath, [main], { encoding: "utf8" })).toContain(
    "  colour = teal\n  visits = 1000\n  draft = undefined\n",
  );
});
