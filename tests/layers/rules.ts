import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { referencesIn } from "./references.js";

const NATIVE = ["koffi", "mmap-io", "@node-rs/crc32"];
const NATS = ["@nats-io/jetstream", "@nats-io/nats-core"];

/** All that each layer's source may import, beside Node's own modules. */
const MAY_IMPORT = {
  "@log/errors": [],
  "@log/fs": ["@log/errors", ...NATIVE],
  "@log/store": ["@log/errors", "@log/fs"],
  "@log/index": ["@log/errors", "@log/fs"],
  "@log/keys": ["@log/errors", "@log/fs"],
  "@log/segment": ["@log/errors", "@log/fs", "@log/store", "@log/index"],
  "@log/log": ["@log/errors", "@log/fs", "@log/store", "@log/index", "@log/keys", "@log/segment"],
  "@log/shared": ["@log/errors", "@log/fs", "@log/segment", "@log/log"],
  "@log/testing": ["@log/errors", "@log/fs", "@log/index"],
  "@log/jetstream": ["@log/errors", "@log/log", ...NATS],
};

/** `dir` is relative to the repository, whose own is ".", and the keys of `files` to `dir`. */
export interface Package {
  dir: string;
  manifest: Record<string, unknown> & { name: string };
  files: Record<string, string>;
}

/** One sentence for each broken rule. */
export function violations(packages: Package[]): string[] {
  return [
    ...packages.flatMap(manifestViolations),
    ...packages.flatMap((pkg) =>
      Object.keys(pkg.files).flatMap((file) => fileViolations(packages, pkg, file)),
    ),
    ...cycles(packages),
  ];
}

const namesIn = ({ manifest }, ...fields) => fields.flatMap((f) => Object.keys(manifest[f] ?? {}));
const shipped = (pkg) => namesIn(pkg, "dependencies", "optionalDependencies", "peerDependencies");
const declared = (pkg) => [...shipped(pkg), ...namesIn(pkg, "devDependencies")];
const isTest = (path) => /\.test\.ts$|(^|\/)tests?\//.test(path);
const ownerOf = (packages, path) =>
  packages.find((pkg) => !isRoot(pkg) && `${path}/`.startsWith(`${pkg.dir}/`));
const isRoot = (pkg) => pkg.dir === ".";

function manifestViolations(pkg: Package) {
  const { name } = pkg.manifest;
  const allowed = MAY_IMPORT[name];
  if (pkg.dir.startsWith("packages/") && allowed === undefined) {
    return [`${name} has no place in the table of layers`];
  }
  // The root package is all the layers in one bundle, @log/fs among them.
  const mayBeNative = name === "@log/fs" || isRoot(pkg);
  return declared(pkg).flatMap((other) => {
    if (NATIVE.includes(other) && !mayBeNative) return [`${name} depends on native ${other}`];
    const isAbove = allowed && shipped(pkg).includes(other) && !allowed.includes(other);
    return isAbove ? [`${name} may not depend on ${other}`] : [];
  });
}

function fileViolations(packages: Package[], pkg: Package, file: string) {
  const path = posix.join(pkg.dir, file);
  const { specifiers, urls, loadsAddon } = referencesIn(path, pkg.files[file]);
  const problems = specifiers.map((specifier) =>
    /^[./]/.test(specifier)
      ? pathProblem(packages, pkg, path, specifier)
      : importProblem(packages, pkg, path, specifier),
  );
  // A URL may also name what belongs to no package, such as a page of the manual.
  const intoPackages = urls.filter((url) => ownerOf(packages, posix.join(path, "..", url)));
  problems.push(...intoPackages.map((url) => pathProblem(packages, pkg, path, url)));
  const isNative = loadsAddon || specifiers.some((specifier) => specifier.endsWith(".node"));
  if (isNative && pkg.manifest.name !== "@log/fs") problems.push("loads native code");
  return problems.filter(Boolean).map((problem) => `${path} ${problem}`);
}

function pathProblem(packages: Package[], pkg: Package, path: string, specifier: string) {
  const target = posix.isAbsolute(specifier) ? specifier : posix.join(path, "..", specifier);
  const owner = ownerOf(packages, target);
  if (target.includes("node_modules/")) return `reaches into ${target}`;
  if (owner === pkg || (owner === undefined && isRoot(pkg))) return undefined;
  if (owner === undefined) {
    const isShared = isTest(path) ? target.startsWith("tests/") : target === "tsup.base.js";
    return isShared ? undefined : `reaches out of its package, to ${target}`;
  }
  // npm must be able to install the root, which so has no workspace dependencies to import by name.
  const entryPoints = JSON.stringify([owner.manifest.exports, owner.manifest.bin]);
  const isEntry = entryPoints.includes(`"./${posix.relative(owner.dir, target)}"`);
  return isRoot(pkg) && isEntry ? undefined : `reaches into ${target}`;
}

function importProblem(packages: Package[], pkg: Package, path: string, specifier: string) {
  if (isBuiltin(specifier)) return undefined;
  const [, name, subpath] = specifier.match(/^((?:@[^/]+\/)?[^/]+)(.*)$/);
  const other = packages.find(({ manifest }) => manifest.name === name);
  if (other !== undefined && other.manifest.exports?.[`.${subpath}`] === undefined) {
    return `reaches past the exports of ${name}`;
  }
  if (NATIVE.includes(name) && pkg.manifest.name !== "@log/fs") return `loads native ${name}`;
  if (other === pkg) return undefined;
  const isSource = path.startsWith(`${pkg.dir}/src/`) && !isTest(path);
  if (isSource && MAY_IMPORT[pkg.manifest.name]?.includes(name) === false) {
    return `may not import ${name}`;
  }
  const known = isSource ? shipped(pkg) : [pkg, ...packages.filter(isRoot)].flatMap(declared);
  // Each package's dependencies are apart from all others, so a name from the registry that is not
  // declared fails by itself.
  return other === undefined || known.includes(name) ? undefined : `imports undeclared ${name}`;
}

/** Development dependencies count too. */
function cycles(packages: Package[]) {
  const edges = new Map(packages.map((pkg) => [pkg.manifest.name, declared(pkg)]));
  const found: string[] = [];
  const done = new Set<string>();
  const visit = (name: string, trail: string[]) => {
    if (trail.includes(name)) {
      found.push(`cycle: ${[...trail.slice(trail.indexOf(name)), name].join(" -> ")}`);
    } else if (!done.has(name)) {
      for (const next of edges.get(name) ?? []) visit(next, [...trail, name]);
      done.add(name);
    }
  };
  for (const name of edges.keys()) visit(name, []);
  return found;
}
