import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { entryFile } from "../subjects/log.js";
import {
  command,
  INSTALL_DIR,
  type Installation,
  npm,
  ROOT,
  unlessCurrent,
  writeManifest,
} from "./command.js";

const SCOPE = "@log/";

interface Manifest {
  version: string;
  dependencies?: Record<string, string>;
}

function dirOf(name: string): string {
  return join(ROOT, "packages", name.slice(SCOPE.length));
}

function manifestIn(dir: string): Manifest {
  return JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
}

export function versionOf(name: string): string {
  return manifestIn(dirOf(name)).version;
}

/** Those of `names` that are ours, and all of ours that they depend on. */
function withDependencies(names: string[]): string[] {
  const found = new Set(names.filter((name) => name.startsWith(SCOPE)));
  for (const name of found) {
    for (const other of Object.keys(manifestIn(dirOf(name)).dependencies ?? {})) {
      if (other.startsWith(SCOPE)) found.add(other);
    }
  }
  return [...found].sort();
}

function digestOfBuild(names: string[], wanted: object): string {
  const hash = createHash("sha256").update(JSON.stringify(wanted));
  for (const dir of names.map(dirOf)) {
    const built = readdirSync(join(dir, "dist")).filter((file) => file.endsWith(".js"));
    for (const file of ["package.json", ...built.sort().map((name) => join("dist", name))]) {
      hash.update(readFileSync(join(dir, file)));
    }
  }
  return hash.digest("hex");
}

/**
 * Installs what the benchmark depends on as a user would get it, ours from packed tarballs of the
 * current build. Resolves to the project's directory.
 */
export async function installPacked({ signal, say }: Installation): Promise<string> {
  const dir = join(INSTALL_DIR, "packed");
  const wanted = manifestIn(join(ROOT, "apps", "bench")).dependencies ?? {};
  const ours = withDependencies(Object.keys(wanted));
  await unlessCurrent(dir, digestOfBuild(ours, wanted), async () => {
    say("Packing and installing the current build");
    const tarballs: Record<string, string> = {};
    const pnpm = join(ROOT, "scripts", "pnpm.mjs");
    for (const name of ours) {
      const path = join(dir, `${name.slice(SCOPE.length)}.tgz`);
      await command(dirOf(name), [process.execPath, pnpm, "pack", "--out", path], signal);
      tarballs[name] = `file:${path}`;
    }
    // With the overrides, none of our names is ever looked up in a registry.
    writeManifest(dir, { dependencies: { ...wanted, ...tarballs }, overrides: tarballs });
    await npm(dir, ["install", "--ignore-scripts", "--prefer-offline"], signal);
    for (const name of Object.keys(wanted)) {
      writeFileSync(entryFile(dir, name), `export * from "${name}";\n`);
    }
  });
  return dir;
}
