// A placeholder, which the build replaces. Written by `npm run api:update`.
throw new Error(
  "commit-log was installed without being built: the package manager did not run its \"prepare\" script. Run `npm run tarballs` in a clone of its repository, and install the file tarballs/commit-log.tgz, which is already built.",
);
export let Log;
export let LogError;
export let json;
export let memoryIndex;
export let mmapIndex;
export let nodeFs;
export let repair;
export let sparseIndex;
export let utf8;
export let verify;
