// A placeholder, which the build replaces. Written by `npm run api:update`.
throw new Error(
  "commit-log was installed without being built: the package manager did not run its \"prepare\" script. Run `npm run tarballs` in a clone of its repository, and install the file tarballs/commit-log.tgz, which is already built.",
);
