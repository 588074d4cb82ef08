name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          # A test builds release 1 from its commit.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: bash .ci/run

  system:
    name: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # On Windows there is none, and the JetStream tests say that they were skipped.
      - if: runner.os == 'macOS'
        run: brew install nats-server
      # One command a step: PowerShell takes a step's status from its last command alone.
      - run: npm start
      - run: npm run lint
      - run: npm run typecheck
      - run: npm run api:check
      - run: npm test
      - run: npm run check:platforms installs

  alpine:
    runs-on: ubuntu-24.04
    container:
      image: node:22-alpine
      # A process that reaps orphans, or those that the tests kill would stay as zombies.
      options: --init
    timeout-minutes: 45
    steps:
      # Without git, the checkout would be an archive. The tests of logctl use bash and `script`.
      - run: apk add --no-cache git bash util-linux-misc
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: npm start
      - run: npm run lint
      - run: npm run typecheck
      - run: npm run api:check
      - run: npm test
      - run: npm run check:platforms installs
