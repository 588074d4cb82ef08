// The checks run the manual's own lines, so that the two cannot drift apart.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../paths.mjs";

/** @param {string} page */
const read = (page) => readFileSync(join(root, page), "utf8");

/**
 * The lines of the first `sh` block that contains `text`, without their comments.
 * @param {string} page
 * @param {string} text
 */
export function blockWith(page, text) {
  const blocks = Array.from(read(page).matchAll(/^```sh\n(.*?)\n```$/gms), ([, body = ""]) => body);
  const block = blocks.find((body) => body.includes(text));
  assert.ok(block, `${page} has no block with ${text}`);
  return block.split("\n").map((line) => line.replace(/ +#.*/, ""));
}

/**
 * The code in each further cell of the row of docs/install.md whose first cell is `label`.
 * @param {string} label
 */
export function row(label) {
  const cells = read("docs/install.md")
    .split("\n")
    .map((line) => line.split("|").map((cell) => cell.trim()))
    .find(([before, first]) => before === "" && first === label);
  assert.ok(cells, `docs/install.md has no row for ${label}`);
  return cells.slice(2, -1).map((cell) => cell.replaceAll("`", ""));
}
