#!/usr/bin/env bash
# Runs Debian's dieharder on one stream, or on eight interleaved as the bulk draws use them:
#   tools/dieharder.sh single|interleaved [options of dieharder]
# By default it runs every test, and repeats a weak one with more data until it passes or fails.
set -eu
cd "$(dirname "$0")/.."
stream=${1:-}
[[ $stream == single || $stream == interleaved ]] || { echo "Say single or interleaved." >&2; exit 2; }
shift
[ $# -gt 0 ] || set -- -a -Y 1 -k 2

mkdir -p .build
boost=$(Rscript -e 'cat(system.file("include", package = "BH"))')
g++ -std=c++17 -O2 -Isrc ${boost:+-isystem "$boost"} -o .build/dieharder-feed \
  tools/dieharder-feed.cpp src/random/{stream,ziggurat}.cpp src/{simd,math}/*.cpp
.build/dieharder-feed "$stream" | dieharder -g 200 "$@"
