import assert from "node:assert/strict";
import { isLibrary } from "../packages.mjs";
import { step } from "../workspace.mjs";

const BESIDE_DIST = ["LICENSE", "README.md", "package.json"];

/** @param {import("../tarballs.mjs").Tarball} tarball */
export function lintTarball(tarball) {
  const others = step("tar", ["-tzf", tarball.file])
    .trimEnd()
    .split("\n")
    .map((path) => path.replace("package/", ""))
    .filter((path) => !path.startsWith("dist/") && path !== "CHANGELOG.md");
  assert.deepEqual(others.sort(), BESIDE_DIST, `${tarball.manifest.name} packs ${others}`);

  step("publint", ["--strict", tarball.file]);
  if (isLibrary(tarball)) step("attw", ["--no-definitely-typed", tarball.file]);
}
