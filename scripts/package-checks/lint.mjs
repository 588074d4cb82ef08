import assert from "node:assert/strict";
import { isLibrary } from "../packages.mjs";
import { run } from "./run.mjs";

const BESIDE_DIST = ["LICENSE", "README.md", "package.json"];

/** @param {import("../tarballs.mjs").Tarball} tarball */
export async function lintTarball(tarball) {
  const others = (await run("tar", ["-tzf", tarball.file]))
    .trimEnd()
    .split("\n")
    .map((path) => path.replace("package/", ""))
    .filter((path) => !path.startsWith("dist/") && path !== "CHANGELOG.md");
  assert.deepEqual(others.sort(), BESIDE_DIST, `${tarball.manifest.name} packs ${others}`);

  await run("publint", ["--strict", tarball.file]);
  if (isLibrary(tarball)) await run("attw", ["--no-definitely-typed", tarball.file]);
}
