import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true });

/**
 * A library's built types as one text. It is sorted, has no comments, and says nothing of how the
 * bundler split them into files, so that a diff shows what changed for users and nothing else.
 * @param {import("./packages.mjs").Package} pkg
 */
export function apiReport({ dir, manifest }) {
  const entries = Object.entries(manifest.exports ?? {}).flatMap(([subpath, target]) =>
    typeof target === "string"
      ? []
      : [{ name: manifest.name + subpath.slice(1), path: join(dir, target.import.types) }],
  );
  const files = withSharedFiles(entries.map(({ path }) => path));
  const statements = [...files.values()].flatMap((file) =>
    file.statements
      .filter((node) => !ts.isExportDeclaration(node) && sharedFileOf(node) === undefined)
      .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, file)),
  );
  const imports = statements.filter((text) => text.startsWith("import "));
  const declarations = statements.filter((text) => !text.startsWith("import "));
  const sections = [
    "// The public types. Written by `npm run api:update`.",
    [...new Set(imports)].sort().join("\n"),
    ...entries.map(({ name, path }) => exportList(name, files.get(path) ?? parse(path))),
    ...declarations.sort((a, b) => (fromName(a) < fromName(b) ? -1 : 1)),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}

/** @param {string} declaration */
const fromName = (declaration) => declaration.replace(/^(declare )?\w+ /, "");

/** @param {string} path */
const parse = (path) =>
  ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest);

/** @param {string[]} paths */
function withSharedFiles(paths) {
  const files = new Map(paths.map((path) => [path, parse(path)]));
  for (const [path, file] of files) {
    for (const specifier of file.statements.flatMap((node) => sharedFileOf(node) ?? [])) {
      const shared = join(path, "..", specifier.replace(/\.js$/, ".d.ts"));
      if (!files.has(shared)) files.set(shared, parse(shared));
    }
  }
  return files;
}

/** @param {ts.Statement} node */
function sharedFileOf(node) {
  if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) return undefined;
  const from = node.moduleSpecifier;
  return from && ts.isStringLiteral(from) && from.text.startsWith(".") ? from.text : undefined;
}

/**
 * @param {string} name
 * @param {ts.SourceFile} file
 */
function exportList(name, file) {
  const lines = file.statements.filter(ts.isExportDeclaration).flatMap((node) => {
    const { exportClause: clause, moduleSpecifier: from } = node;
    if (clause === undefined || !ts.isNamedExports(clause)) return [node.getText(file)];
    const source = from && sharedFileOf(node) === undefined ? ` from ${from.getText(file)}` : "";
    return clause.elements.map((element) => `export { ${element.name.text} }${source};`);
  });
  return `declare module "${name}" {\n    ${lines.sort().join("\n    ")}\n}`;
}
