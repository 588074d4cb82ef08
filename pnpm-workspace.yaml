packages:
  - packages/*
  - apps/*
  - tools/*

autoInstallPeers: false

# @log/fs finds its optional peer at the top of the workspace; tools/mmap-io installs it.
publicHoistPattern:
  - mmap-io

onlyBuiltDependencies:
  - "@riaskov/mmap-io"

ignoredBuiltDependencies:
  - esbuild
  - koffi
