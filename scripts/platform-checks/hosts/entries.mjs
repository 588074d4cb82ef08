// The programs that are given to bundlers, written with `import` or with `require`.

/** @typedef {"import" | "require"} Syntax */

/** @type {Record<Syntax, string>} */
export const EXTENSIONS = { import: "mjs", require: "cjs" };

/**
 * @param {Syntax} syntax
 * @param {string} variable
 * @param {string} name
 */
export function loadStatement(syntax, variable, name) {
  const from = JSON.stringify(name);
  return syntax === "import"
    ? `import * as ${variable} from ${from};`
    : `const ${variable} = require(${from});`;
}

/**
 * Exercises and repacks logs in the directory that it is given, and prints what mapped it.
 * @param {Syntax} syntax
 * @param {string} name
 */
export function workingEntry(syntax, name) {
  return `${loadStatement(syntax, "library", name)}
${loadStatement(syntax, "work", "./exercise.cjs")}
${loadStatement(syntax, "packing", "./repack.cjs")}
const dir = process.argv[2];
packing.repack(library, dir + "/repacked").then(() => work.exercise(library, dir)).then(console.log);
`;
}

/**
 * Only loads the libraries, in a way that lets no bundler drop any of them.
 * @param {Syntax} syntax
 * @param {string[]} names
 */
export function loadingEntry(syntax, names) {
  const statements = names.map(
    (name, n) => `${loadStatement(syntax, `library${n}`, name)}
if (Object.values(library${n}).length === 0) throw new Error("${name} exports nothing.");
`,
  );
  return statements.join("");
}
