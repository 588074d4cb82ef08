// The packages inside bundles: with no setting at all, and with the settings that the manual gives.
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { EXTENSIONS, loadingEntry, workingEntry } from "./hosts/entries.mjs";
import { NEXT, serveNext } from "./hosts/next.mjs";
import {
  createProject,
  execute,
  fromManual,
  lazy,
  libraries,
  writeFiles,
} from "./hosts/project.mjs";
import { takeOvers } from "./hosts/takeovers.mjs";

/** @typedef {import("../check-platforms.mjs").Setting} Setting */

const BUNDLERS = { esbuild: "0.28.2", webpack: "5.113.0", vite: "8.4.2" };
const SYNTAXES = /** @type {const} */ (["import", "require"]);
const FORMATS = { esm: "mjs", cjs: "cjs" };
const LOCAL_ENTRIES = ["app", "layers", "local"];

/** The webpack command is a package of its own. This does the same, and minds warnings too. */
const WEBPACK = `import webpack from "webpack";
const { default: config } = await import(process.argv[2]);
webpack(config, (error, stats) => {
  if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
});`;

/** @param {Setting} setting */
export function check(setting) {
  const { local, jetstream, wanted } = libraries(setting);
  const project = lazy(async () => {
    const cwd = await createProject(setting, { ...wanted, ...BUNDLERS });
    for (const syntax of SYNTAXES) {
      writeFiles(cwd, {
        [`app.${EXTENSIONS[syntax]}`]: workingEntry(syntax, "commit-log"),
        [`layers.${EXTENSIONS[syntax]}`]: workingEntry(syntax, "@log/log"),
        [`local.${EXTENSIONS[syntax]}`]: loadingEntry(syntax, local),
        [`jetstream.${EXTENSIONS[syntax]}`]: loadingEntry(syntax, jetstream),
      });
    }
    writeFiles(cwd, { "webpack.mjs": WEBPACK });
    return cwd;
  });

  /**
   * Runs the bundles in `out`, first where they were built, then with no node_modules in reach.
   * @param {string} out
   * @param {string} extension
   */
  async function useDefaultBundles(out, extension) {
    const cwd = await project();
    await execute([process.execPath, "load.mjs", join(out, `local.${extension}`)], { cwd });
    const programs = ["app", "layers"].slice(0, setting.quick ? 1 : 2);
    for (const name of programs) await keepsNativeModules(join(out, `${name}.${extension}`));
    const away = mkdtempSync(join(setting.dir, "away-"));
    cpSync(out, away, { recursive: true });
    // webpack's bundles remember where they were built, which another machine would not have.
    renameSync(join(cwd, "node_modules"), join(cwd, "hidden"));
    try {
      for (const name of programs) await warnsOnce(join(away, `${name}.${extension}`));
    } finally {
      renameSync(join(cwd, "hidden"), join(cwd, "node_modules"));
    }
  }

  /** @param {string} program */
  function runProgram(program) {
    const cwd = setting.dir;
    return execute([process.execPath, program, mkdtempSync(join(cwd, "data-"))], { cwd });
  }

  /** @param {string} program */
  async function keepsNativeModules(program) {
    assert.deepEqual(await runProgram(program), { stdout: "koffi", stderr: "" });
  }

  /** @param {string} program */
  async function warnsOnce(program) {
    const { stdout, stderr } = await runProgram(program);
    assert.equal(stdout, "none");
    assert.deepEqual(stderr.match(/\[\w+\] Warning/g), ["[LOG_NATIVE_MODULES_MISSING] Warning"]);
  }

  /**
   * Builds with a setting from the manual, which must leave the library out of dist.
   * @param {Record<string, string>} files
   * @param {string} command
   * @param {string} program
   */
  async function useManual(files, command, program) {
    const cwd = await project();
    rmSync(join(cwd, "dist"), { recursive: true, force: true });
    writeFiles(cwd, files);
    await execute(["sh", "-c", command], { cwd });
    await keepsNativeModules(join(cwd, program));
    await assert.rejects(execute(["grep", "-r", "LOG_UNSUPPORTED_FORMAT", "dist"], { cwd }));
  }

  describe("bundlers", () => {
    for (const syntax of SYNTAXES) {
      const entries = [...LOCAL_ENTRIES, "jetstream"];
      const fileOf = (/** @type {string} */ name) => `./${name}.${EXTENSIONS[syntax]}`;
      for (const [format, extension] of Object.entries(FORMATS)) {
        for (const minify of setting.quick ? [true] : [false, true]) {
          it(`esbuild, ${syntax} to ${format}${minify ? ", minified" : ""}`, async () => {
            const cwd = await project();
            const out = mkdtempSync(join(cwd, "out-"));
            const flags = [`--format=${format}`, `--minify=${minify}`, "--log-level=warning"];
            if (minify && syntax === "import") flags.push("--keep-names");
            const output = [`--outdir=${out}`, `--out-extension:.js=.${extension}`];
            const esbuild = ["node_modules/.bin/esbuild", "--bundle", "--platform=node"];
            // The NATS client is CommonJS, whose `require` esbuild breaks in an ESM bundle.
            const banner = format === "esm" ? [fromManual("--banner").replaceAll('"', "")] : [];
            for (const inputs of [LOCAL_ENTRIES.map(fileOf), [fileOf("jetstream"), ...banner]]) {
              const command = [...esbuild, ...flags, ...output, ...inputs];
              assert.equal((await execute(command, { cwd })).stderr, "");
            }
            await execute([process.execPath, join(out, `jetstream.${extension}`)], { cwd });
            await useDefaultBundles(out, extension);
          });
        }
        if (setting.quick && (syntax === "require" || format === "cjs")) continue;
        it(`webpack, ${syntax} to ${format}`, async () => {
          const cwd = await project();
          const path = mkdtempSync(join(cwd, "out-"));
          const config = {
            mode: "production",
            target: "node20",
            entry: Object.fromEntries(entries.map((name) => [name, fileOf(name)])),
            output: { path, filename: `[name].${extension}`, module: format === "esm" },
            experiments: { outputModule: format === "esm" },
            optimization: { minimize: !setting.quick },
          };
          writeFiles(cwd, { "default.mjs": `export default ${JSON.stringify(config)};` });
          await execute([process.execPath, "webpack.mjs", "./default.mjs"], { cwd });
          await execute([process.execPath, join(path, `jetstream.${extension}`)], { cwd });
          await useDefaultBundles(path, extension);
        });
      }
    }

    it("Vite, taking every dependency in", async () => {
      const cwd = await project();
      const outDir = mkdtempSync(join(cwd, "out-"));
      const rollupOptions = {
        input: LOCAL_ENTRIES.map((name) => `${name}.mjs`),
        output: { entryFileNames: "[name].mjs", chunkFileNames: "[hash].mjs" },
      };
      const config = { build: { ssr: true, outDir, rollupOptions }, ssr: { noExternal: true } };
      writeFiles(cwd, { "default.mjs": `export default ${JSON.stringify(config)};` });
      await execute(["node_modules/.bin/vite", "build", "--config", "default.mjs"], { cwd });
      await useDefaultBundles(outDir, "mjs");
    });

    for (const [format, extension] of Object.entries(FORMATS)) {
      it(`a shared log in a bundle of esbuild's, as ${format}`, async () => {
        const cwd = await project();
        const bundle = `sharer-bundle.${extension}`;
        const flags = ["--bundle", "--platform=node", "--minify", `--format=${format}`];
        await execute(
          ["node_modules/.bin/esbuild", "sharer.mjs", ...flags, `--outfile=${bundle}`],
          { cwd },
        );
        const command = [process.execPath, bundle];
        await takeOvers([command, command], mkdtempSync(join(cwd, "data-")), cwd);
      });
    }

    it("the manual's setting for esbuild", () =>
      useManual({}, fromManual('npx -c "esbuild'), "dist/app.mjs"));
    it("the manual's setting for webpack", () => {
      const files = { "webpack.config.mjs": fromManual("// webpack.config.mjs") };
      return useManual(files, "node webpack.mjs ./webpack.config.mjs", "dist/app.cjs");
    });
    it("the manual's setting for Vite", () => {
      const files = { "vite.config.mjs": fromManual("// vite.config.mjs") };
      return useManual(files, "node_modules/.bin/vite build", "dist/app.js");
    });

    it("a bundle beside an install without the optional dependencies says nothing", async () => {
      const plain = await createProject(setting, {}, ["--omit=optional"]);
      const esbuild = [join(await project(), "node_modules/.bin/esbuild"), "--platform=node"];
      writeFiles(plain, { "app.mjs": workingEntry("import", "commit-log") });
      await execute([...esbuild, "app.mjs", "--bundle", "--outfile=app.cjs"], { cwd: plain });
      assert.deepEqual(await runProgram(join(plain, "app.cjs")), { stdout: "none", stderr: "" });
    });

    if (setting.quick) return;
    const nextProject = lazy(() => createProject(setting, NEXT));
    for (const bundler of ["turbopack", "webpack"]) {
      it(`the manual's setting for Next.js, with ${bundler}`, async () => {
        const config = fromManual("// next.config.mjs");
        const { mapping, stderr } = await serveNext(setting, await nextProject(), config, bundler);
        assert.deepEqual({ mapping, stderr }, { mapping: "koffi", stderr: "" });
      });
      it(`Next.js with no setting, with ${bundler}`, async () => {
        const config = 'export default { output: "standalone" };';
        const { mapping, stderr } = await serveNext(setting, await nextProject(), config, bundler);
        assert.equal(stderr.includes("LOG_NATIVE_MODULES_MISSING"), mapping === "none");
        assert.match(mapping, /^(koffi|none)$/);
      });
    }
  });
}
