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
      # A binary serves one minor version of R. install.packages() reads the package's name from the
      # start of the file's name, so the version of R goes last.
      - name: Build
        shell: Rscript {0}
        run: |
          dir.create("binaries")
          archive <- pkgbuild::build(dest_path = tempdir())
          binary <- pkgbuild::build(archive, "binaries", binary = TRUE)
          suffix <- sprintf("-R%s-%s\\1", getRversion()[, 1:2], R.version$arch)
          stopifnot(file.rename(binary, sub("([.](zip|tgz))$", suffix, binary)))
      - name: Attach
        shell: bash
        run: gh release upload "$TAG" binaries/* --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}
