// Our names are not ours on the public registry. These rules find commands that would ask it for
// one, at once or when an earlier step was missed.

const OURS = String.raw`(?:commit-log|logctl|@log/[\w<>*-]+)`;
const END = String.raw`(?=[@\s\x60"']|[.,;]?(?:\s|$))`;
const INSTALL = String.raw`\b(?:npm|pnpm|yarn|bun|deno)(?: +(?:-\S+|global))* +(?:install|add|i)`;
/** They end with a line, a code span or a sentence. */
const ARGUMENTS = String.raw`(?: +[^\s\x60|&#]+(?<!\w\.))*?`;
/** What follows `name@` when it does not come from the registry under that name. */
const ELSEWHERE = String.raw`(?!@(?:\.|/|file:|git\+|npm:))`;

const RULES = [
  // With -c, npx only runs what is installed. With a name, it fetches the package of that name.
  /\b(?:npx|npm (?:exec|x)) +(?!-c |--call)[^\s`]+/g,
  /\b(?:bunx|pnpx|bun x|(?:pnpm|yarn) dlx) +[^\s`]+/g,
  new RegExp(`${INSTALL}${ARGUMENTS} +["']?(?:${OURS}|mmap-io)${END}${ELSEWHERE}`, "gm"),
  new RegExp(`\\b(?:npm|jsr):${OURS}`, "g"),
  new RegExp(`"${OURS}": *"(?:[~^*>\\d]|latest)`, "g"),
  // Where there is no node_modules, Bun fetches whatever a program imports.
  /\bbun(?: +(?!--no-install)[\w-]+)* +[\w./-]+\.[cm]?[jt]s\b/g,
];

/** The commands in `text` that could fetch a stranger's package. */
export function strangersIn(text: string): string[] {
  const joined = text.replaceAll(/\\\n/g, " ");
  return RULES.flatMap((rule) => joined.match(rule) ?? []);
}
