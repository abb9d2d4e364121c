name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  linux-and-windows:
    strategy:
      matrix:
        include:
          - { name: linux-x86_64, runner: ubuntu-24.04, system: Linux }
          - { name: linux-aarch64, runner: ubuntu-24.04-arm, system: Linux }
          - { name: windows-x86_64, runner: ubuntu-24.04, system: windows }
    runs-on: ${{ matrix.runner }}
    # Its C library is old enough for the systems that players have.
    container: rust:1-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: tools/package ${{ matrix.system }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: target/package/*
          if-no-files-found: error

  macos:
    runs-on: macos-15
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: tools/package
      - uses: actions/upload-artifact@v4
        with:
          name: macos-arm64
          path: target/package/*
          if-no-files-found: error

  attach:
    needs: [test, linux-and-windows, macos]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: packages
          merge-multiple: true
      - name: Attach the packages to the tag's release, which is a draft if it is new
        run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" packages/* --clobber
