#!/usr/bin/env bash
# Usage: stored_test.sh ARCHIVE
# Replay files of unmodified programs still run, even from the first release, which forked at main.
set -euo pipefail
# shellcheck source=tests/engine/prefix.sh
source tests/engine/prefix.sh

MT_SCHED_CC=$gcc mt-sched-cc -O0 "$sources/stored/program.c" -o program
for file in "$sources"/stored/*.replay; do
    expect 1 "trace $(sed -n 's/^trace //p' "$file")" with "replay=$file" ./program "$(basename "$file" .replay)"
done

MT_SCHED_CC=$gcc mt-sched-cc -O0 "$sources/stored/second.c" -o second
for file in "$sources"/stored/second.v*; do
    expect 1 "trace $(sed -n 's/^trace //p' "$file")" with "replay=$file" ./second
done
