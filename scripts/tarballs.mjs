import { join } from "node:path";
import { packageAt, publishedPackages } from "./packages.mjs";
import { build, root, step } from "./workspace.mjs";

/** @typedef {import("./packages.mjs").Package & { file: string }} Tarball */

/**
 * Builds and packs every published package, and the root package.
 * @param {string} destination
 * @returns {Tarball[]}
 */
export function packAll(destination) {
  build("build", "build:types");
  return [...publishedPackages(), packageAt(root)].map((pkg) => {
    const name = pkg.manifest.name.replace("@", "").replace("/", "-");
    const file = join(destination, `${name}.tgz`);
    // Unlike npm, pnpm turns `workspace:^` into a range of versions.
    step("pnpm", ["pack", "--out", file], { cwd: pkg.dir });
    return { ...pkg, file };
  });
}
