#!/usr/bin/env bash
# Usage: jobs_test.sh ARCHIVE
# Jobs share out a search and lose none of it, and seeds give independent executions.
set -euo pipefail
# shellcheck source=tests/engine/prefix.sh
source tests/engine/prefix.sh

mt-sched-cc "$sources/orders.c" -o orders

# Three threads of three letters can make 9! / 3!^3 words.
for jobs in 1 3; do
    expect 0 'is complete' with strategy=exhaustive:jobs=$jobs ./orders all$jobs 3
    [[ $(sort -u all$jobs | wc -l) == 1680 ]]
done
expect 1 'assertion failed' with strategy=exhaustive:jobs=3 ./orders log 3 cbacbacba
expect 1 'assertion failed' run_printed_command
expect 2 'out of budget' with strategy=exhaustive:jobs=3:runs=100 ./orders log 3

# Words with few changes of letter are common under any seed.
tangled_words() {
    awk '{ n = 0; for (i = 2; i <= length; i++) n += substr($0, i, 1) != substr($0, i - 1, 1) } n > 15' "$@"
}

for seed in {0..7}; do
    expect 0 'in 101 executions' with "seed=$seed:runs=101:jobs=$((seed % 2 + 1))" ./orders "seed$seed" 16
    tangled_words "seed$seed" | sort -u >>tangled
done
(($(wc -l <tangled) > 50 && $(sort tangled | uniq -d | wc -l) < 3))
