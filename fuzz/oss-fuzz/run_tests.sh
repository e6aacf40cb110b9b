#!/usr/bin/env bash
# OSS-Fuzz's regression tests: replays each corpus through the target that build.sh has made.
set -euo pipefail

for corpus in fuzz/*/corpus; do
    "${OUT:?}/$(basename "$(dirname "$corpus")")_fuzzer" "$corpus"/* >/dev/null
done
