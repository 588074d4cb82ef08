import { once } from "node:events";
import { createServer } from "node:http";
import { step } from "../../workspace.mjs";

const OURS = /^(commit-log|logctl|@log)(\/|$)/;
/** @type {string | undefined} */
let upstream;

/**
 * A registry on loopback that sends every request on to the configured one, except those for our
 * own names. It refuses those, so that no check can fetch a stranger's package.
 */
export async function startRegistry() {
  upstream ??= step("npm", ["config", "get", "registry"]).trim().replace(/\/$/, "");
  /** @type {{ passed: string[], refused: string[] }} */
  const { passed, refused } = { passed: [], refused: [] };
  const server = createServer(({ url = "" }, response) => {
    const name = decodeURIComponent(url.slice(1));
    if (OURS.test(name)) {
      refused.push(name);
      response.writeHead(404).end("{}");
    } else {
      passed.push(name);
      response.writeHead(307, { location: upstream + url }).end();
    }
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${port}/`, passed, refused };
}
