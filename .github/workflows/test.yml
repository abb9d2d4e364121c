name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    # The tests play Debian's OpenArena on Debian's drivers.
    container:
      image: rust:1-bookworm
      options: --init
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: .ci/run
      - name: Check for aarch64
        run: |
          rustup target add aarch64-unknown-linux-gnu
          cargo check --locked --workspace --all-targets --target aarch64-unknown-linux-gnu

  dependencies:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: EmbarkStudios/cargo-deny-action@v2
        with:
          command: check licenses bans sources

  wine:
    runs-on: ubuntu-24.04
    container:
      image: rust:1-bookworm
      options: --init
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: tools/test-windows

  # These runners have no Vulkan device, so the last two jobs run the tests that need none.
  windows:
    runs-on: windows-2025
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - name: Install SDL2
        run: |
          vcpkg install sdl2:x64-windows
          sdl="$VCPKG_INSTALLATION_ROOT/installed/x64-windows"
          echo "RUSTFLAGS=-L native=$sdl/lib" >>"$GITHUB_ENV"
          echo "$sdl/bin" >>"$GITHUB_PATH"
      - run: cargo build --locked --workspace
      - run: cargo test --locked -p vkarena-space -p vkarena-formats -p vkarena-launcher -p vkarena-engine
      - run: target/debug/vkarena --version

  macos:
    runs-on: macos-15
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Install SDL2
        run: |
          brew install sdl2
          echo "LIBRARY_PATH=$(brew --prefix)/lib" >>"$GITHUB_ENV"
      - run: cargo build --locked --workspace
      - run: cargo test --locked -p vkarena-space -p vkarena-formats -p vkarena-launcher -p vkarena-engine
      - run: target/debug/vkarena --version
