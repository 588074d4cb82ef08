import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { publishedPackages } from "../scripts/packages.mjs";
import { root } from "../scripts/paths.mjs";
import { row } from "../scripts/platform-checks/installs/manual.mjs";
import { docs, pages, read } from "./manual/pages.js";
import { linkDirectory, tempDir } from "./support.js";

/** An empty project in which the packages are installed. */
function project() {
  const dir = tempDir();
  mkdirSync(join(dir, "node_modules/@log"), { recursive: true });
  for (const name of readdirSync(join(root, "packages"))) {
    linkDirectory(join(root, "packages", name), join(dir, "node_modules/@log", name));
  }
  // The root package is built only when it is installed, so the layers stand in for it.
  const whole = join(dir, "node_modules/commit-log");
  const exports = { ".": "./log.mjs", "./shared": "./shared.mjs" };
  mkdirSync(whole);
  writeFileSync(join(whole, "package.json"), JSON.stringify({ exports }));
  for (const name of ["log", "shared"]) {
    writeFileSync(join(whole, `${name}.mjs`), `export * from "@log/${name}";`);
  }
  linkDirectory(join(root, "node_modules/prom-client"), join(dir, "node_modules/prom-client"));
  return dir;
}

const proseOf = (text) => text.replace(/^```.*?^```$/gms, "");

function anchorsOf(page) {
  const headings = proseOf(read(page)).match(/(?<=^#+ ).*/gm);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

describe.each(pages)("%s", (page) => {
  const text = read(page);
  const programs = [...text.matchAll(/^```js\n(.*?)^```$/gms)].map(([, code]) => code);

  test.for(programs)("program %# runs and prints what it says", async (code) => {
    const cwd = project();
    writeFileSync(join(cwd, "example.mjs"), code);
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ["example.mjs"], {
      cwd,
      env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
      timeout: 30_000,
    });
    expect(stderr).toBe("");
    const printed = stdout.split("\n");
    let after = 0;
    for (const [, line] of code.matchAll(/\/\/ => (.*)$/gm)) {
      expect(printed.slice(after)).toContain(line);
      after = printed.indexOf(line, after) + 1;
    }
  });

  test("links lead to files and headings that exist", () => {
    const links = [...proseOf(text).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
    const broken = links.filter(([, file, anchor]) => {
      const target = file === "" ? page : join(dirname(page), file);
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

test("the README lists every page", () => {
  expect(docs.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});

test.for(publishedPackages().map(({ manifest }) => manifest.name))(
  "the table of layers has all that %s needs",
  (name) => {
    const manifests = publishedPackages().map(({ manifest }) => manifest);
    const layersOf = (layer) => {
      const { dependencies = {} } = manifests.find((manifest) => manifest.name === layer);
      const below = Object.keys(dependencies).filter((other) => other.startsWith("@log/"));
      return [layer.slice("@log/".length), ...below.flatMap(layersOf)];
    };
    expect(new Set(row(`\`${name}\``)[0].split(", "))).toEqual(new Set(layersOf(name)));
  },
);

test("every error code is explained", () => {
  const codes = read("packages/errors/src/log-error.ts").match(/LOG_[A-Z_]+/g);
  expect(codes.filter((code) => !read("docs/errors.md").includes(`| \`${code}\``))).toEqual([]);
});

test("every member of Log is in the reference", async () => {
  const { Log } = await import("../packages/log/dist/index.js");
  const members = Object.getOwnPropertyNames(Log.prototype).filter(
    (name) => name !== "constructor",
  );
  expect(members.filter((name) => !read("docs/api.md").includes(`log.${name}`))).toEqual([]);
});
