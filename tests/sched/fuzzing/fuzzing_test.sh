#!/usr/bin/env bash
# Usage: fuzzing_test.sh LADDERS LADDERS_FUZZER PLAIN_ENGINE
# The mutator, the feedback, and the two versions of inputs side by side.
set -euo pipefail
# shellcheck source=tests/expect.sh
source tests/expect.sh

ladders=$(realpath "$1")
fuzzer=("$(realpath "$2")" -print_funcs=0 -seed=1)
plain_engine=$(realpath "$3")
cd "$TEST_TMPDIR"
export ASAN_OPTIONS=symbolize=0 MT_SCHED_OPTIONS=out=.
signature='\367mts\300\032\235\376'
found='aborting for assertion'

# libFuzzer climbs in a fraction of the runs that sampling fails in, and its input is of version 2.
for LADDER in switches choices; do
    export LADDER
    expect 0 'no failure' "$ladders" --strategy=random --runs=200000
    expect 77 "$found" "${fuzzer[@]}" -runs=20000 -exact_artifact_path="$LADDER"
    cmp -n 9 "$LADDER" <(printf %b "$signature\2")
    trace=$(grep -oE 'trace [0-9a-f]{16}' <<<"$output")
    expect 1 "Steps: $trace" "$ladders" --replay="$LADDER" --shrink=0 --out="$LADDER.out"
    grep -qx 'mt_sched replay [2-9]' "$LADDER".out/*.replay
done

# An input of version 1 keeps its rules, also when it is minimised.
printf '\7\1\14\5\11\3 and bytes that nothing reads' >old
expect 1 'assertion failed' "$ladders" --input=old --out=old.out
grep -qx 'mt_sched replay 1' old.out/*.replay
expect 0 'caused a crash' "${fuzzer[@]}" -minimize_crash=1 -runs=200 -exact_artifact_path=least old
(($(wc -c <least) < $(wc -c <old)))
expect 1 'assertion failed' "$ladders" --input=least --out=least.out
grep -qx 'mt_sched replay 1' least.out/*.replay

# A corpus of version 1 is built on. This input is one choice short.
export LADDER=key
mkdir corpus
printf '\170\126\64\22' >corpus/nearly
expect 77 "$found" "${fuzzer[@]}" -runs=20000 -exact_artifact_path=from_old corpus

# An engine with no custom mutator finds a shallow failure with inputs of either version.
export LADDER=one_switch
expect 134 "$found" env MT_SCHED_OPTIONS=out=plain.1 "$plain_engine"
grep -qx 'mt_sched replay 1' plain.1/*.replay
expect 134 "$found" env MT_SCHED_OPTIONS=out=plain.2 "$plain_engine" "$(printf %b "$signature\2\3")"
grep -qx 'mt_sched replay 3' plain.2/*.replay

# Any bytes may follow the version and the rules, and any room will do for the mutator.
export LADDER=switches
for size in 0 1 15 16 17 21 22 23 300; do
    { printf %b "$signature\2\2" && head -c "$size" /dev/zero | tr '\0' '\377'; } >"cut.$size"
done
expect 0 'Executed cut.300' "${fuzzer[@]}" cut.*
for room in 1 25 26 33; do
    expect 0 'Done 100 runs' "${fuzzer[@]}" -runs=100 -max_len="$room"
done

for unknown in '\3\2' '\2\143' '\2' ''; do
    printf %b "$signature$unknown" >later
    expect 2 'later is damaged, or from a later release' "$ladders" --input=later
done
