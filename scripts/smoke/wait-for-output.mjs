const TIMEOUT_MS = 60_000;

/**
 * The first group of `pattern`, once the child has printed a match on either stream.
 * @param {import("node:child_process").ChildProcessWithoutNullStreams} child
 * @param {RegExp} pattern
 * @returns {Promise<string>}
 */
export function waitForOutput(child, pattern) {
  return new Promise((resolve, reject) => {
    let output = "";
    const fail = () => reject(new Error(`Expected ${pattern}, and got: ${output}`));
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        output += chunk;
        const found = output.match(pattern)?.[1];
        if (found !== undefined) resolve(found);
      });
    }
    child.on("error", reject).on("close", fail);
    setTimeout(fail, TIMEOUT_MS).unref();
  });
}
