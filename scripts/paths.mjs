import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));
/** Where the user typed `npm run`, which then moved to the root. */
export const userDir = process.env.INIT_CWD ?? process.cwd();
export const tools = join(root, ".tools");
export const modules = join(root, "node_modules");
