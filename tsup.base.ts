import type { Options } from "tsup";

/** A published package: ESM and CommonJS. Types are a task of their own, `build:types`. */
export const library: Options = {
  entry: ["src/index.ts"],
  format: ["esm", "cjs"],
  target: "node20",
  shims: true,
  splitting: false,
  removeNodeProtocol: false,
  silent: true,
};

/** A program that is only ever run. */
export const program: Options = { ...library, entry: ["src/main.ts"], format: ["esm"] };
