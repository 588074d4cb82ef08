import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../workspace.mjs";
import { run } from "./run.mjs";

/** @typedef {import("../tarballs.mjs").Tarball} Tarball */

/** Makes projects outside the checkout, as a user who has only the tarballs would. */
export class Projects {
  #parent;
  #tarballs;

  /**
   * @param {string} parent
   * @param {Tarball[]} tarballs
   */
  constructor(parent, tarballs) {
    this.#parent = parent;
    this.#tarballs = tarballs;
  }

  /**
   * Resolves to the directory of a new project, which also holds the programs of scripts/smoke.
   * @param {Record<string, string>} wanted Names and ranges. Ours bring the tarballs that they need.
   * @param {string[]} [flags] For `npm install`.
   */
  async create(wanted, flags = []) {
    const dir = mkdtempSync(join(this.#parent, "project-"));
    const dependencies = Object.fromEntries(this.#resolve(wanted));
    writeFileSync(join(dir, "package.json"), JSON.stringify({ type: "module", dependencies }));
    cpSync(join(root, "scripts/smoke"), dir, { recursive: true });
    const quick = ["--prefer-offline", "--no-audit", "--no-fund"];
    await run("npm", ["install", "--ignore-scripts", ...quick, ...flags], { cwd: dir });
    return dir;
  }

  /**
   * @param {Record<string, string>} wanted
   * @returns {[string, string][]}
   */
  #resolve(wanted) {
    return Object.entries(wanted).flatMap(([name, range]) => {
      const ours = this.#tarballs.find(({ manifest }) => manifest.name === name);
      if (ours === undefined) return [[name, range]];
      const below = Object.entries(ours.manifest.dependencies ?? {}).filter(([, spec]) =>
        spec.startsWith("workspace:"),
      );
      return [[name, `file:${ours.file}`], ...this.#resolve(Object.fromEntries(below))];
    });
  }
}
