import assert from "node:assert/strict";
import { exec } from "node:child_process";
import { cpSync, mkdtempSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../paths.mjs";
import { startRegistry } from "./registry.mjs";

/** @typedef {import("./managers.mjs").Manager} Manager */

/** What `npm run` and the test runner have set, and a user's shell would not have. */
const NOT_INHERITED = /^(npm_(?!config_(cafile|userconfig)$)|INIT_CWD$|NODE_TEST|path$)/i;

/** Someone with one package manager, a shell, and an empty project. */
export class User {
  /** What the manual calls /path/to/clone. */
  clone = root;
  #env;

  /**
   * @param {string} dir Scratch space.
   * @param {Manager} manager
   */
  static async create(dir, manager) {
    return new User(dir, manager, await startRegistry());
  }

  /**
   * @param {string} dir
   * @param {Manager} manager
   * @param {Awaited<ReturnType<typeof startRegistry>>} registry
   */
  constructor(dir, manager, registry) {
    this.manager = manager;
    this.registry = registry;
    this.project = mkdtempSync(join(dir, "project-"));
    cpSync(join(root, "scripts/smoke"), this.project, { recursive: true });
    writeFileSync(join(this.project, "package.json"), '{ "name": "app", "version": "1.0.0" }\n');
    // Not variables, since Yarn 4 refuses any of the other's that it does not know.
    const yarn4 = {
      npmRegistryServer: registry.url,
      unsafeHttpWhitelist: ["127.0.0.1"],
      globalFolder: join(dir, "yarn"),
      enableTelemetry: false,
    };
    writeFileSync(join(this.project, ".yarnrc.yml"), JSON.stringify(yarn4));
    const inherited = Object.entries(process.env).filter(([key]) => !NOT_INHERITED.test(key));
    const path = (process.env.PATH ?? "").split(delimiter).filter((dir) => !dir.startsWith(root));
    this.#env = {
      ...Object.fromEntries(inherited),
      PATH: [...manager.fetch(), ...path].join(delimiter),
      npm_config_registry: registry.url,
      pnpm_config_registry: registry.url,
      BUN_CONFIG_REGISTRY: registry.url,
      YARN_REGISTRY: registry.url,
      npm_config_prefix: join(this.project, "global"),
      npm_config_audit: "false",
      npm_config_update_notifier: "false",
      // Some would take the tarball of an earlier run for this one's.
      npm_config_cache: join(dir, "npm"),
      XDG_CACHE_HOME: join(dir, "cache"),
      XDG_DATA_HOME: join(dir, "data"),
      BUN_INSTALL_CACHE_DIR: join(dir, "bun"),
    };
  }

  /**
   * Types a line of the manual into the system's shell.
   * @param {string} line
   * @param {string} [cwd]
   * @returns {Promise<{ ok: boolean, stdout: string, output: string }>}
   */
  attempt(line, cwd = this.project) {
    const typed = line
      .replace("file:///path/to/clone", pathToFileURL(this.clone).href)
      .replace("/path/to/project", this.project);
    return new Promise((resolve) => {
      exec(typed, { cwd, env: this.#env, maxBuffer: 1 << 28 }, (error, stdout, stderr) =>
        resolve({ ok: error === null, stdout, output: stdout + stderr }),
      ).stdin?.end();
    });
  }

  /**
   * The same for lines that must succeed. Resolves to what the last one printed.
   * @param {string[]} lines
   * @param {string} [cwd]
   */
  async type(lines, cwd) {
    let printed = "";
    for (const line of lines) {
      const { ok, stdout, output } = await this.attempt(line, cwd);
      assert.ok(ok, `${line}\n${output}`);
      printed = stdout;
    }
    return printed;
  }
}
