// Usage: npm run tarballs [-- directory]. Packs every package, by default into tarballs/.
import { join, resolve } from "node:path";
import { layersAsPeers } from "./layers-as-peers.mjs";
import { packAll } from "./tarballs.mjs";
import { root, userDir } from "./workspace.mjs";

const [, , dir = join(root, "tarballs")] = process.argv;
for (const { file } of packAll(resolve(userDir, dir), layersAsPeers)) console.log(file);
