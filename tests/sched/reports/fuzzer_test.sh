#!/usr/bin/env bash
# Usage: fuzzer_test.sh GALLERY GALLERY_FUZZER
# From libFuzzer's crash to the report, with AddressSanitizer's fake stacks on.
set -euo pipefail
# shellcheck source=tests/expect.sh
source tests/expect.sh

gallery=$(realpath "$1")
fuzzer=$(realpath "$2")
cd "$TEST_TMPDIR"
export ASAN_OPTIONS=detect_stack_use_after_return=1 MT_SCHED_OPTIONS=out=.

# Each kind of failure aborts in a frame of its own, and replays in the build with no sanitizer.
for pair in race:data_race stale:assertion deadlock:deadlock; do
    export GALLERY=${pair%:*}
    expect 77 "aborting for ${pair#*:}" "$fuzzer" -seed=1 -runs=100000 -exact_artifact_path=crash
    trace=$(grep -oE 'trace [0-9a-f]{16}' <<<"$output")
    expect 1 "Steps: $trace" "$gallery" --input=crash --shrink=0 --out=again
    expect 1 "Steps: $trace" "$gallery" --replay="$(echo gallery-"${pair#*:}"-*.replay)" --out=marked
    grep -q '^marks ' marked/gallery-"${pair#*:}"-*.replay
done

expect 2 'holds a replay, which libFuzzer would misread' "$fuzzer" marked/gallery-deadlock-*.replay

# OSS-Fuzz puts a bare -- before libFuzzer's flags.
oss_fuzz=("$fuzzer" -- -rss_limit_mb=2560 -timeout=25)
expect 77 'aborting for deadlock' "${oss_fuzz[@]}" -runs=100 crash
expect 77 'aborting for deadlock' "${oss_fuzz[@]}" -seed=1 -runs=100000 -exact_artifact_path=crash

# A sanitizer's abort shrinks like any other failure. The input starts five threads.
export GALLERY=overflow
expect 1 'heap-buffer-overflow' "$fuzzer" -seed=1 -runs=100000 -exact_artifact_path=crash
printf '\3\51\50' >wide
expect 1 'Program: 6 threads' "$fuzzer" --input=wide --shrink=0
expect 1 'Program: 3 threads, 1 preemption' "$fuzzer" --input=wide --out=shrunk
grep -q 'ERROR: AddressSanitizer: heap-buffer-overflow' <<<"$output"

# So does a leak, which libFuzzer finds by itself.
export GALLERY=leak
expect 77 'detected memory leaks' "$fuzzer" -seed=1 -runs=100000 -exact_artifact_path=leak
expect 1 'mt_sched: memory leak' "$fuzzer" --input=leak --out=leaked
expect 1 'mt_sched: memory leak' "$fuzzer" --replay="$(echo leaked/*.replay)"
expect 0 'the input passes' "$fuzzer" --input=/dev/null
