/** @typedef {import("./packages.mjs").Manifest} Manifest */

/**
 * A layer's manifest for a tarball that is installed from a file. Package managers look for a
 * dependency in the registry, where the `@log` scope is a stranger's, and npm looks there even for
 * an optional peer that has a range. One that is only in `peerDependenciesMeta` is never looked up,
 * and yet pnpm and Yarn let the layer import the project's copy.
 * @param {Manifest} manifest
 * @returns {Manifest}
 */
export function layersAsPeers(manifest) {
  const dependencies = { ...manifest.dependencies };
  const peerDependencies = { ...manifest.peerDependencies };
  const peerDependenciesMeta = { ...manifest.peerDependenciesMeta };
  for (const name of Object.keys({ ...dependencies, ...peerDependencies })) {
    if (!name.startsWith("@log/")) continue;
    delete dependencies[name];
    delete peerDependencies[name];
    peerDependenciesMeta[name] = { optional: true };
  }
  return { ...manifest, dependencies, peerDependencies, peerDependenciesMeta };
}
