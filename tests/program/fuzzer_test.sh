#!/usr/bin/env bash
# Usage: fuzzer_test.sh ARCHIVE
# Targets of mt-sched-cc --fuzzer: run by hand, by OSS-Fuzz, and by libFuzzer as its own children.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh
# shellcheck source=tests/expect.sh
source tests/expect.sh

sources=$PWD/tests/program
tar -xzf "$1" -C "$TEST_TMPDIR" --strip-components=1
cd "$TEST_TMPDIR"
export MT_SCHED_CC=$clang MT_SCHED_OPTIONS=out=. TMPDIR=$TEST_TMPDIR

bin/mt-sched-cc --fuzzer "$sources/classics.c" -o classics
expect 0 'NEW .* cov: [1-9]' ./classics -seed=1 -runs=200 -- aba_twin
expect 77 'aborting for assertion' ./classics -seed=1 -runs=20000 -exact_artifact_path=crash -- aba
expect 1 'Program: 3 threads' env MT_SCHED_OPTIONS=input=crash ./classics -- aba

bin/mt-sched-cc --fuzzer "$sources/fuzzed/main.c" -o target
bug=(-- -runs=1 "it's \$HOME; *" '' --)
found='aborting for assertion'
search=(-seed=1 -runs=5000 -exact_artifact_path=crash)

# The program's arguments may be the only ones, and the printed command repeats them.
expect 77 "$found" ./target "${bug[@]}"
expect 1 'total == 2' bash -c "$(grep -a '^  MT_SCHED_OPTIONS=' <<<"$output")"

oss_fuzz=(-- -rss_limit_mb=2560 -timeout=25)
mkdir corpus
expect 0 'Done 4 runs' ./target "${oss_fuzz[@]}" -seed=1337 -runs=4
expect 0 'files found in corpus' ./target "${oss_fuzz[@]}" -runs=20 corpus
expect 77 "$found" ./target "${oss_fuzz[@]}" "${search[@]}" "${bug[@]}"
expect 77 "$found" ./target "${oss_fuzz[@]}" -runs=100 crash "${bug[@]}"
expect 0 'Executed crash' ./target "${oss_fuzz[@]}" -runs=100 crash

mkdir inputs merged
{ cat crash && head -c 16 /dev/zero && cat crash; } >inputs/padded # Both ends are read.
expect 0 "$found" ./target -merge=1 merged inputs "${bug[@]}"
expect 0 'caused a crash' ./target -minimize_crash=1 -seed=1 -runs=300 -exact_artifact_path=least \
    inputs/padded "${bug[@]}"
(($(wc -c <least) < $(wc -c <inputs/padded)))
expect 77 "$found" ./target least "${bug[@]}"
expect 77 "$found" ./target -fork=1 "${search[@]}" "${bug[@]}"
expect 1 "$found" ./target -jobs=1 -workers=1 "${search[@]}" "${bug[@]}"
