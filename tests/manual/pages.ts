import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../scripts/paths.mjs";

export const read = (path) => readFileSync(join(root, path), "utf8");
const within = (dir) => readdirSync(join(root, dir)).map((name) => `${dir}/${name}`);

export const docs = within("docs").filter((path) => path.endsWith(".md"));
const readmes = [...within("packages"), ...within("apps")].map((dir) => `${dir}/README.md`);

/** The whole manual, by paths from the top of the repository. */
export const pages = ["README.md", "CONTRIBUTING.md", ...docs, ...readmes].filter((page) =>
  existsSync(join(root, page)),
);
