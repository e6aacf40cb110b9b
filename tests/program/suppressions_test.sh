#!/usr/bin/env bash
# Usage: suppressions_test.sh ARCHIVE
# Suppression files, and a search that goes on past its failures.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh
# shellcheck source=tests/expect.sh
source tests/expect.sh

source=$PWD/tests/program/several/main.c
tar -xzf "$1" -C "$TEST_TMPDIR" --strip-components=1
cd "$TEST_TMPDIR"

search() {
    MT_SCHED_OPTIONS=out=.:shrink=0:$1 ./several
}

suppressing() {
    printf '%s\r\n' "$@" >file
    search suppressions=file
}

for compiler in "${compilers[@]}"; do
    MT_SCHED_CC=$compiler bin/mt-sched-cc -O2 "$source" -o several

    # By a header, an inlined function, its caller's file, a variable, and the module.
    expect 1 'data race.* of hits' suppressing '# nothing' 'race:^ally' 'race:tall$' 'mutex:tally'
    expect 1 'data race.* of misses' suppressing 'race:several/tally.h$'
    expect 1 'data race.* of misses' suppressing '  race:^t*y$  '
    expect 1 'data race.* of misses' suppressing 'race:^hits$'
    expect 1 'deadlock:|assertion failed' suppressing 'race:several/main.c'
    expect 1 'deadlock:|assertion failed' suppressing 'race:/several$'

    # The replay needs neither the file nor the option.
    rm file
    expect 1 'deadlock:|assertion failed' bash -c "$(tail -n 1 <<<"$output")"

    # The increment's read and its write each race, in each copy that the compiler makes.
    expect 1 '^mt_sched: [4-9] distinct failures' search keep_going=1:runs=100
    all=$output
    for failure in 'data race.* hits' 'data race.* misses' 'deadlock' 'assertion failed'; do
        expect 0 "^ +[1-9]\. $failure" echo "$all"
    done
    for number in $(seq "$(grep -cE '^ +[1-9]\. ' <<<"$all")"); do
        heading=$(sed -nE "s/^ +$number\. ([a-z ]+):.*/\1/p" <<<"$all")
        expect 1 "^mt_sched: $heading:" bash -c "$(grep 'replay=' <<<"$all" | sed -n "${number}p")"
    done
done

expect 1 '^mt_sched: 2 distinct failures' search races=pass:keep_going=1:strategy=exhaustive
expect 1 '^mt_sched: 2 distinct failures' search races=pass:keep_going=1:runs=100:jobs=2

echo race:hits >'a file'
TSAN_OPTIONS="halt_on_error=1 suppressions='a file':x=1" expect 1 'race.* of misses' search runs=9

expect 2 'file:2: a suppression begins with race:.*"leak:x"' suppressing race:x leak:x
expect 2 'file:1: the suppression has no pattern' suppressing race:
expect 2 'absent' search suppressions=absent
