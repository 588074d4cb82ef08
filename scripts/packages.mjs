import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./workspace.mjs";

/**
 * @typedef {object} Manifest The fields of a package.json that the scripts read.
 * @property {string} name
 * @property {string} version
 * @property {boolean} [private]
 * @property {Record<string, string | { import: { types: string } }>} [exports]
 * @property {Record<string, string>} [dependencies]
 * @property {Record<string, string>} [optionalDependencies]
 * @property {Record<string, string>} [peerDependencies]
 * @property {Record<string, { optional: boolean }>} [peerDependenciesMeta]
 * @property {Record<string, string>} [devDependencies]
 *
 * @typedef {{ dir: string, manifest: Manifest }} Package
 */

/**
 * @param {string} dir
 * @returns {Package}
 */
export function packageAt(dir) {
  return { dir, manifest: JSON.parse(readFileSync(join(dir, "package.json"), "utf8")) };
}

/** Every library and app, published or not. */
export function workspacePackages() {
  return ["packages", "apps"]
    .flatMap((group) => readdirSync(join(root, group)).map((name) => join(root, group, name)))
    .filter((dir) => existsSync(join(dir, "package.json")))
    .map(packageAt);
}

export function publishedPackages() {
  return workspacePackages().filter(({ manifest }) => !manifest.private);
}

/** @param {Package} pkg */
export function isLibrary({ manifest }) {
  return manifest.exports?.["."] !== undefined;
}
