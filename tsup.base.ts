import type { Options } from "tsup";

/**
 * esbuild calls a class that mentions itself `_Log`, which users then meet in errors and stacks.
 * Its `keepNames` would mend that at the price of a call for each named closure that is made.
 */
function restoreClassNames(bundle: string): { code: string } {
  const names = Array.from(bundle.matchAll(/^var (\w+) = class _\1 /gm), ([, name]) => name);
  return {
    code: bundle.replace(/\b_(\w+)/g, (word, name) => (names.includes(name) ? name : word)),
  };
}

const REQUIRE_BUILTIN = `
function requireBuiltin(name, load) {
  try {
    return load();
  } catch (error) {
    if (!process.getBuiltinModule) throw error;
    return process.getBuiltinModule(name);
  }
}
`;

/**
 * When esbuild puts CommonJS into an ESM bundle, it leaves a `require` that throws. The `require`
 * is still tried first, since that is where a test runner's mocks come in.
 */
function guardBuiltins(bundle: string): { code: string } {
  const code = bundle.replace(/\brequire\(("node:[^"]+")\)/g, "requireBuiltin($1, () => $&)");
  return { code: code === bundle ? code : code + REQUIRE_BUILTIN };
}

/** Checking is `npm run typecheck`'s job. Doing it again would slow every build of the types. */
export const dts = { compilerOptions: { noCheck: true } };

/** A published package: ESM and CommonJS. Types are a task of their own, `build:types`. */
export const library: Options = {
  entry: ["src/index.ts"],
  format: ["esm", "cjs"],
  target: "node20",
  dts: process.env.npm_lifecycle_event === "build:types" && { ...dts, only: true },
  // tsup's shims run as the module loads, and take a test runner's `document` for a browser's.
  shims: false,
  esbuildOptions(options, { format }) {
    if (format === "cjs") options.define = { ...options.define, "import.meta.url": "undefined" };
  },
  splitting: false,
  removeNodeProtocol: false,
  silent: true,
  plugins: [
    { name: "class-names", renderChunk: restoreClassNames },
    { name: "builtins", renderChunk: guardBuiltins },
  ],
};

/** A program that is only ever run. */
export const program: Options = { ...library, entry: ["src/main.ts"], format: ["esm"] };
