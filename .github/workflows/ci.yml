# Runs every check of .ci/run. Builds the release once, then tests that same tarball on every platform.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    name: All checks (Debian 12)
    runs-on: ubuntu-24.04
    container:
      image: node:20-bookworm
      # ThreadSanitizer turns address randomization off, which Docker's default filter of system calls forbids.
      options: --init --security-opt seccomp=unconfined
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to the runner's user, and the container runs as root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # .ci/run takes actionlint from conda-forge.
      - uses: mamba-org/setup-micromamba@v2
        with: { init-shell: none }
      - run: node scripts/fetch-data.mjs "$RUNNER_TEMP/data"
      - run: SKIMJSON_DATA="$RUNNER_TEMP/data" .ci/run --long

  source:
    name: Source build (${{ matrix.os }}, ${{ matrix.cxx }})
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, cxx: g++ }
          - { os: ubuntu-24.04-arm, cxx: clang++ }
          - { os: macos-15, cxx: clang++ }
    env:
      CXX: ${{ matrix.cxx }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: node scripts/fetch-data.mjs "$RUNNER_TEMP/data"
      - run: SKIMJSON_DATA="$RUNNER_TEMP/data" npm test
      - run: npm run test:install

  package:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - uses: actions/cache@v4
        with:
          path: ~/.cache/zig
          key: zig-${{ hashFiles('scripts/prebuilds.mjs', 'scripts/targets.mjs', 'cmake/zig.cmake') }}
      - uses: mamba-org/setup-micromamba@v2
        with: { init-shell: none }
      - run: micromamba create --quiet --yes --prefix "$RUNNER_TEMP/zig" --channel conda-forge zig=0.15.2
      - run: sudo apt-get update && sudo apt-get install -y llvm clang-19 lld-19 wasi-libc libc++-19-dev-wasm32 libclang-rt-19-dev-wasm32
      - run: SKIMJSON_ZIG="$RUNNER_TEMP/zig/bin/zig" npm run prebuilds
      - run: npm run release
      - run: mv skimjson-*.tgz skimjson.tgz && npm run lint:package -- skimjson.tgz
      - uses: actions/upload-artifact@v4
        with: { name: tarball, path: skimjson.tgz }

  installed:
    name: Tarball (${{ matrix.os }}, ${{ matrix.runtimes }})
    needs: package
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025, windows-11-arm]
        runtimes: [current electron]
        include:
          - { os: ubuntu-24.04, runtimes: node no-codegen wasm bun deno electron }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: tarball }
      # Outside the checkout, so that npm leaves the project's own dependencies alone.
      - run: npm install --prefix .. electron@38
      - run: node scripts/runtimes.mjs --tarball skimjson.tgz ${{ matrix.runtimes }}

  alpine:
    name: Tarball (Alpine on ${{ matrix.os }})
    needs: package
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: tarball }
      - run: docker run --rm -v "$PWD:/src" -w /src node:22-alpine node scripts/runtimes.mjs --tarball skimjson.tgz current

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [checks, source, installed, alpine]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { name: tarball }
      - run: gh release create "$GITHUB_REF_NAME" skimjson.tgz --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
