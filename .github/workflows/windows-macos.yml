# Tests and installers for Windows and macOS. Linux is checked by .ci/run.
# Sinew has been run on Linux only, and this workflow has not been run at all.
name: Windows and macOS

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, bundle: nsis }
          - { os: macos-latest, bundle: dmg }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - name: Test everything but the window
        run: cargo test --locked --no-fail-fast
      - name: Build the command line
        run: cargo build --locked --release --package sinew
      - name: Build the pages
        run: npm ci && npm run build
        working-directory: ui
      - name: Build the installer, unsigned
        run: npx --yes @tauri-apps/cli@2 build --bundles ${{ matrix.bundle }}
        working-directory: src-tauri
      - uses: actions/upload-artifact@v4
        with:
          name: sinew-${{ matrix.os }}
          if-no-files-found: error
          path: |
            target/release/sinew
            target/release/sinew.exe
            target/release/bundle/nsis/*.exe
            target/release/bundle/dmg/*.dmg
