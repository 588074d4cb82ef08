// Usage: node load.mjs <file...>. Imports each file, and fails if that did anything but define things.
import assert from "node:assert/strict";
import { createHook } from "node:async_hooks";
import childProcess from "node:child_process";
import diagnostics from "node:diagnostics_channel";
import { syncBuiltinESMExports } from "node:module";
import { pathToFileURL } from "node:url";

/** What Node's own loader makes as it reads modules. */
const LOADER_RESOURCES = /^(PROMISE|FSREQ\w+|FILEHANDLE\w*|TickObject)$/;

/** @type {string[]} */
const effects = [];

/**
 * @param {object} owner
 * @param {string} name
 */
function watch(owner, name) {
  const original = Reflect.get(owner, name);
  Reflect.set(owner, name, (/** @type {unknown[]} */ ...args) => {
    effects.push(`${name}(${args.find((arg) => typeof arg === "string")})`);
    return Reflect.apply(original, owner, args);
  });
}

watch(process, "dlopen");
watch(process, "emitWarning");
watch(childProcess, "spawnSync");
watch(diagnostics, "channel");
syncBuiltinESMExports();
process.on("newListener", (event) => effects.push(`a listener for ${String(event)}`));
const hook = createHook({
  init: (_id, type) => LOADER_RESOURCES.test(type) || effects.push(`a ${type}`),
});
const globals = Reflect.ownKeys(globalThis);

assert.ok(process.argv.length > 2, "Name a file to load.");
hook.enable();
for (const file of process.argv.slice(2)) await import(pathToFileURL(file).href);
hook.disable();
const added = Reflect.ownKeys(globalThis).filter((name) => !globals.includes(name));
// Node's modules open channels of their own as they load.
const ours = effects.filter((effect) => !/^channel\((?!log:)/.test(effect));
assert.deepEqual([...ours, ...added], []);
