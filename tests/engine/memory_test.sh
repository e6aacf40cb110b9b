#!/usr/bin/env bash
# Usage: memory_test.sh ARCHIVE
# Addresses and random bytes repeat, the heap is checked, and ended threads make room for new ones.
set -euo pipefail
# shellcheck source=tests/engine/prefix.sh
source tests/engine/prefix.sh

mt-sched-cc "$sources/repeatable.c" -o repeatable
expect 1 '^seen: ' ./repeatable
seen=$(grep '^seen: ' <<<"$output")
expect 1 "^$seen\$" run_printed_command
expect 1 "^$seen\$" with once=1 env PADDING="$(seq 1000)" ./repeatable

echo 'int in_library(int, char **); int main(int n, char **words) { return in_library(n, words); }' >main.c
for MT_SCHED_CC in "${compilers[@]}"; do
    mt-sched-cc -O2 -Dmain=in_library -fPIC -shared "$sources/overflows.c" -o liboverflows.so
    mt-sched-cc main.c ./liboverflows.so -o overflows
    while read -r name verdict; do
        expect 1 "^mt_sched: $verdict" with shrink=0 ./overflows "$name"
    done <<'EOF'
past_the_end heap overflow: T0 touches 1 byte at offset 20 of
before_the_start heap overflow: T0 touches 1 byte at offset -1 of
by_a_copy heap overflow: T0 touches 20 bytes at offset 1 of
by_an_atomic heap overflow: T0 touches 4 bytes at offset 20 of
by_the_library heap overflow: T0 frees
after_free use after free
inner_free misuse: T0 frees
EOF
    expect 0 'no failure' with runs=3 ./overflows to_the_last_byte
done

mt-sched-cc "$sources/crowds.c" -o crowds
expect 0 'no failure' with runs=3 ./crowds in_turn
says 0 'races between threads that had one number'
expect 1 'data race' with shrink=0 ./crowds then_a_race
expect 1 'data race' run_printed_command
expect 0 'races between threads that had one number' with runs=1 ./crowds joined_late
expect 2 'thread limit' ./crowds at_once
