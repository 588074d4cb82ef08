import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { layersAsPeers } from "../scripts/layers-as-peers.mjs";
import { publishedPackages } from "../scripts/packages.mjs";
import { root } from "../scripts/paths.mjs";
import { REMEDY } from "../scripts/placeholders.mjs";
import { pages, read } from "./manual/pages.js";
import { strangersIn } from "./manual/strangers.js";

const sources = publishedPackages().flatMap(({ dir }) =>
  readdirSync(join(dir, "src"), { recursive: true })
    .filter((name) => /(?<!\.test)\.ts$/.test(name))
    .map((name) => relative(root, join(dir, "src", name))),
);

test.for([
  ["page of the manual", pages],
  ["message of the packages", sources],
])("no %s has a command that could fetch a stranger's package", ([, paths]) => {
  expect(paths.length).toBeGreaterThan(20);
  const found = paths.flatMap((path) => strangersIn(read(path)).map((line) => `${path}: ${line}`));
  expect([...found, ...strangersIn(REMEDY)]).toEqual([]);
});

test("no layer's tarball gives a package manager a reason to look for another layer", () => {
  for (const { manifest } of publishedPackages()) {
    const { dependencies, optionalDependencies, peerDependencies } = layersAsPeers(manifest);
    const sought = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
    expect(sought.filter((name) => name.startsWith("@log/"))).toEqual([]);
  }
});

describe("the scan", () => {
  test.for([
    "npx logctl tail events",
    "echo a | npx --no logctl append events",
    "npx tsc",
    "npm exec -- logctl",
    "bunx logctl",
    "pnpm dlx @log/cli",
    "yarn dlx logctl",
    "run `npm install commit-log`, then",
    "Run: npm i -g @log/cli.",
    "npm install ./tarballs/log-fs.tgz \\\n  @log/errors@1",
    "yarn global add commit-log@^1",
    'pnpm add "@log/log"',
    "npm install mmap-io",
    'import { Log } from "npm:commit-log";',
    '"commit-log": "^1.0.0"',
    "bun main.js",
    "bun run src/main.ts",
  ])("finds %j", (text) => {
    expect(strangersIn(text)).toHaveLength(1);
  });

  test.for([
    'npx -c "logctl tail events"',
    "npm install --allow-git=root git+file:///path/to/commit-log",
    "npm install ./tarballs/commit-log.tgz",
    "yarn add commit-log@./tarballs/commit-log.tgz",
    "npm install mmap-io@npm:@riaskov/mmap-io@1.4.3",
    "`npm install` gives you commit-log and logctl",
    "Run: npm install koffi@3.4. Then logctl works.",
    "pnpm exec logctl --help",
    "bun --no-install main.js",
  ])("allows %j", (text) => {
    expect(strangersIn(text)).toEqual([]);
  });
});
