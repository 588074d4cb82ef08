// The manual's programs need a server, so they export an `example` that takes a connection.
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { linkDirectory, tempDir } from "../../../tests/support.js";
import { ownServer } from "./support.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const CALL = `
const { connect } = await import("@nats-io/transport-node");
const connection = await connect({ servers: process.argv[2] });
await example(connection);
await connection.close();`;

describeWithNats("the manual", () => {
  test.each([
    ["../README.md", ["0 tea\n", "2\n"]],
    ["../../../docs/scaling.md", ["hello\nhello\n", "1\n"]],
  ])("the examples in %s run, and exit by themselves", async (page, expected) => {
    const { server } = await ownServer();
    const cwd = tempDir();
    mkdirSync(join(cwd, "node_modules"));
    linkDirectory(pathOf("../.."), join(cwd, "node_modules/@log"));
    linkDirectory(pathOf("../node_modules/@nats-io"), join(cwd, "node_modules/@nats-io"));
    const printed = [];
    for (const [, code] of readFileSync(pathOf(page), "utf8").matchAll(/^```js\n(.*?)^```$/gms)) {
      if (!code.includes("function example")) continue;
      writeFileSync(join(cwd, "example.mjs"), code + CALL);
      const run = promisify(execFile)(process.execPath, ["example.mjs", server.url], { cwd });
      printed.push((await run).stdout.replaceAll(/\p{Cc}\[\d+m/gu, ""));
    }
    expect(printed).toEqual(expected);
  });
});
