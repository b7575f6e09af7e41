# Checks the package on three systems. For a release, it also attaches binary packages for macOS and
# Windows, which install without a compiler.
name: check

on:
  push:
    branches: [main]
  pull_request:
  release:
    types: [published]

permissions: read-all

env:
  GITHUB_PAT: ${{ secrets.GITHUB_TOKEN }}

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          extra-packages: any::rcmdcheck
      - uses: r-lib/actions/check-r-package@v2

  binaries:
    if: github.event_name == 'release'
    needs: check
    permissions:
      contents: write
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
        r: [release, oldrel-1]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          r-version: ${{ matrix.r }}
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          extra-packages: any::pkgbuild
      # A binary serves one minor version of R, which ends its name. On Windows, install.packages()
      # allows only digits, dots and dashes there.
      - name: Build
        shell: Rscript {0}
        run: |
          dir.create("binaries")
          archive <- pkgbuild::build(dest_path = tempdir())
          binary <- pkgbuild::build(archive, "binaries", binary = TRUE)
          suffix <- paste0("-", getRversion()[, 1:2], "\\1")
          stopifnot(file.rename(binary, sub("([.](zip|tgz))$", suffix, binary)))
      - name: Attach
        shell: bash
        run: gh release upload "$TAG" binaries/* --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}
