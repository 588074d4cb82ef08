// The built packages in bundles, other realms and under fake timers. `npm run check:platforms`
// does the same with the real bundlers and test runners.
import { execFile } from "node:child_process";
import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { compileFunction, createContext } from "node:vm";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { EXTENSIONS, workingEntry } from "../scripts/platform-checks/hosts/entries.mjs";
import { exercise } from "../scripts/platform-checks/hosts/exercise.cjs";
import { root } from "../scripts/workspace.mjs";
import { tempDir } from "./support.js";

const require = createRequire(import.meta.url);
const esbuild = createRequire(require.resolve("tsup"))("esbuild");
const programs = join(root, "scripts/platform-checks/hosts");
const built = (name, extension) => join(root, "packages", name, `dist/index.${extension}`);
const node = (...args) => promisify(execFile)(process.execPath, args, { timeout: 50_000 });

function bundle(options) {
  return esbuild.build({ bundle: true, platform: "node", logLevel: "silent", ...options });
}

test.each(["js", "cjs"])("loading the .%s builds has no side effect", async (extension) => {
  const files = readdirSync(join(root, "packages")).map((name) => built(name, extension));
  expect(await node(join(programs, "load.mjs"), ...files)).toEqual({ stdout: "", stderr: "" });
});

test.for([
  ["import", "esm"],
  ["import", "cjs"],
  ["require", "esm"],
  ["require", "cjs"],
])("a lone bundle from %s to %s works, and warns once", async ([syntax, format], { skip }) => {
  skip(syntax === "require" && format === "esm" && !process.getBuiltinModule);
  const dir = tempDir();
  const entry = join(dir, `entry.${EXTENSIONS[syntax]}`);
  const outfile = join(dir, format === "esm" ? "bundle.mjs" : "bundle.cjs");
  writeFileSync(entry, workingEntry(syntax, built("log", syntax === "import" ? "js" : "cjs")));
  for (const name of ["exercise.cjs", "repack.cjs"]) {
    copyFileSync(join(programs, name), join(dir, name));
  }
  await bundle({
    entryPoints: [entry],
    outfile,
    format,
    minify: true,
    keepNames: syntax === "import",
  });
  // pnpm's launchers set NODE_PATH, which would lead back to the workspace.
  vi.stubEnv("NODE_PATH", "");
  onTestFinished(() => void vi.unstubAllEnvs());
  const { stdout, stderr } = await node(outfile, tempDir());
  expect(stdout).toBe("none\n");
  expect(stderr.match(/LOG_\w+/g)).toEqual(["LOG_NATIVE_MODULES_MISSING"]);
});

test.each(["before", "after"])(
  "it works with node:test's fakes from %s the import",
  async (when) => {
    const url = (path) => JSON.stringify(pathToFileURL(path));
    const fake = `mock.timers.enable();
    globalThis.queueMicrotask = () => {};
    performance.now = () => 0;`;
    const program = `import { mock } from "node:test";
    import { exercise } from ${url(join(programs, "exercise.cjs"))};
    ${when === "before" ? fake : ""}
    const library = await import(${url(built("log", "js"))});
    ${when === "after" ? fake : ""}
    await exercise(library, process.argv[1]);
    console.log("done");`;
    const { stdout } = await node("--input-type=module", "--eval", program, tempDir());
    expect(stdout).toBe("done\n");
  },
);

describe("a repack", () => {
  /** Resolves to the codes of the warnings. `start` is code that may use `work`, a program as text. */
  async function warningsOf(start) {
    const [library, helper] = [built("log", "cjs"), join(programs, "repack.cjs")];
    const work = `const library = require(${JSON.stringify(library)});
      const { repack } = require(${JSON.stringify(helper)});
      repack(library, ${JSON.stringify(tempDir())})
        .then(() => repack(library, ${JSON.stringify(tempDir())}))
        .then(() => console.log("done"));`;
    const program = `const threads = require("node:worker_threads");
      const { Worker } = threads;
      const work = ${JSON.stringify(work)};
      ${start}`;
    const { stdout, stderr } = await node("--eval", program);
    expect(stdout).toBe("done\n");
    return stderr.match(/LOG_\w+/g) ?? [];
  }

  /** Runs `first` in each worker, before its own source. */
  const afterHook = (first) => `threads.Worker = class extends Worker {
      constructor(source, options) {
        super(${JSON.stringify(first)} + source, options);
      }
    };
    eval(work);`;
  const PORT = 'require("node:worker_threads").parentPort';

  test("works inside a worker", async () => {
    expect(await warningsOf("new Worker(work, { eval: true });")).toEqual([]);
  });

  test("takes no other message of its worker's for records", async () => {
    const stray = "[undefined, [], [new Uint8Array(1)], { id: 1 }]";
    const first = `${PORT}.on("message", () => ${stray}.forEach((one) => ${PORT}.postMessage(one)));`;
    expect(await warningsOf(afterHook(first))).toEqual([]);
  });

  test.each([
    ["is refused", 'threads.Worker = function () { throw new Error("No."); }; eval(work);'],
    ["fails to start", afterHook('throw new Error("No.");')],
    ["dies", afterHook(`${PORT}.on("message", () => process.exit(1));`)],
  ])("goes on if its worker %s, and warns once", async (_name, start) => {
    expect(await warningsOf(start)).toEqual(["LOG_WORKER_UNAVAILABLE"]);
  });
});

test("a handle that is closed under fake timers clears its real ones", async () => {
  const { Log } = require(built("log", "cjs"));
  const [set, clear] = [vi.spyOn(globalThis, "setInterval"), vi.spyOn(globalThis, "clearInterval")];
  onTestFinished(() => void vi.useRealTimers().restoreAllMocks());
  const log = await Log.open(tempDir(), { retention: { maxAgeMs: 1000 } });
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  await log.close();
  expect(clear.mock.calls).toEqual([[set.mock.results[0].value]]);
});

describe("in a realm like jsdom's", () => {
  /** It has classes of its own, a `document`, and timers that are numbers. */
  async function load() {
    const filename = built("log", "cjs");
    const { outputFiles } = await bundle({ entryPoints: [filename], write: false });
    const numbered = (set) => (action, delayMs) => Number(set(action, delayMs));
    const parsingContext = createContext({
      ...{ process, Buffer, performance, AbortController, clearTimeout, clearInterval },
      setTimeout: numbered(setTimeout),
      setInterval: numbered(setInterval),
      document: { baseURI: "http://localhost/" },
    });
    const module = { exports: {} };
    const names = ["module", "require", "__filename"];
    const evaluate = compileFunction(outputFiles[0].text, names, { parsingContext });
    evaluate(module, require, filename);
    return module.exports;
  }

  test("a log works, with its native modules", async () => {
    const { nodeFs } = require(built("log", "cjs"));
    expect(await exercise(await load(), tempDir())).toBe(nodeFs().mapping);
  });

  test("a write stream counts the bytes of another realm", async () => {
    const log = await (await load()).Log.open(tempDir());
    const stream = log.createWriteStream();
    expect(stream.write(new Uint8Array(2 ** 21))).toBe(false);
    await promisify(stream.end).call(stream);
    await log.close();
  });

  test("a failure in the background becomes a warning", async () => {
    const warnings = [];
    const listener = (warning) => warnings.push(warning);
    process.on("warning", listener);
    onTestFinished(() => void process.off("warning", listener));
    const open = () => {
      throw new Error("no index today");
    };
    const log = await (await load()).Log.open(tempDir(), { index: { name: "broken", open } });
    await log.append("tea");
    await log.close();
    await vi.waitFor(() => expect(warnings).not.toEqual([]));
    expect(warnings[0]).toMatchObject({ name: "LogError", code: "LOG_IO" });
    expect(warnings[0].message).toContain(": no index today.");
  });
});
