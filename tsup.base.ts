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

/** Checking is `npm run typecheck`'s job. Doing it again would slow every build of the types. */
export const dts = { compilerOptions: { noCheck: true } };

/** A published package: ESM and CommonJS. Types are a task of their own, `build:types`. */
export const library: Options = {
  entry: ["src/index.ts"],
  format: ["esm", "cjs"],
  target: "node20",
  dts: process.env.TYPES_ONLY === "1" && { ...dts, only: true },
  shims: true,
  splitting: false,
  removeNodeProtocol: false,
  silent: true,
  plugins: [{ name: "class-names", renderChunk: restoreClassNames }],
};

/** A program that is only ever run. */
export const program: Options = { ...library, entry: ["src/main.ts"], format: ["esm"] };
