import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exclusively } from "./exclusively.mjs";
import { packageAt, publishedPackages } from "./packages.mjs";
import { buildRootPackage } from "./root-package.mjs";
import { build, root, step, tools } from "./workspace.mjs";

/**
 * @typedef {import("./packages.mjs").Package} Package
 * @typedef {import("./packages.mjs").Manifest} Manifest
 * @typedef {Package & { file: string }} Tarball
 */

const BESIDE_DIST = ["LICENSE", "README.md", "CHANGELOG.md"];
const FOR_THE_CHECKOUT = ["scripts", "devDependencies", "packageManager"];

/**
 * Builds and packs every published package, and the root package.
 * @param {string} destination
 * @param {(manifest: Manifest) => Manifest} [revise] Without it, they are packed as published.
 * @returns {Tarball[]}
 */
export function packAll(destination, revise) {
  // Another process's build would rewrite the files that this one is packing.
  return exclusively(join(tools, "pack-claims"), () => buildAndPack(destination, revise));
}

/** @type {typeof packAll} */
function buildAndPack(destination, revise) {
  build("build", "build:types");
  return [...publishedPackages(), packageAt(root)].map((pkg) => {
    const { dir, manifest } = pkg;
    const file = join(destination, `${manifest.name.replace("@", "").replace("/", "-")}.tgz`);
    if (dir === root) packCopy(pkg, buildRootPackage(), file);
    else if (revise) packCopy({ dir, manifest: revise(manifest) }, join(dir, "dist"), file);
    // Unlike npm, pnpm turns `workspace:^` into a range of versions.
    else step("pnpm", ["pack", "--out", file], { cwd: dir });
    return { ...pkg, file };
  });
}

/**
 * Packs a package with another manifest or other code than its directory has.
 * @param {Package} pkg
 * @param {string} dist
 * @param {string} file
 */
function packCopy({ dir, manifest }, dist, file) {
  const copy = mkdtempSync(join(tmpdir(), "log-pack-"));
  cpSync(dist, join(copy, "dist"), { recursive: true });
  for (const name of BESIDE_DIST.filter((name) => existsSync(join(dir, name)))) {
    cpSync(join(dir, name), join(copy, name));
  }
  const fields = Object.entries(manifest).filter(([field]) => !FOR_THE_CHECKOUT.includes(field));
  writeFileSync(join(copy, "package.json"), JSON.stringify(Object.fromEntries(fields), null, 2));
  step("pnpm", ["pack", "--out", file], { cwd: copy });
  rmSync(copy, { recursive: true });
}
