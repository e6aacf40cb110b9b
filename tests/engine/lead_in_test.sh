#!/usr/bin/env bash
# Usage: lead_in_test.sh ARCHIVE
# Until it starts a thread, a program is just a program.
set -euo pipefail
# shellcheck source=tests/engine/prefix.sh
source tests/engine/prefix.sh

mt-sched-cc "$sources/lead_in.c" -o program

given() {
    echo "$1" | "${@:2}"
}

on_terminal() {
    python3 -c 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))' "$@"
}

expect 7 '^bAnAnA$' given banana ./program filter
says 0 mt_sched
expect 7 'nothing to search' with runs=5 ./program filter
expect 7 'nothing to search' on_terminal sh -c './program filter </dev/null'
expect 0 '^replaced$' ./program children
says 0 mt_sched
expect $((128 + 15)) '' ./program signals
expect 0 '' ./program shared_counter
expect 0 '' ./program death_test
expect 0 'no failure' with runs=3 ./program own_locale

expect 11 'total == 2' with runs=500 ./program test_runner
expect 11 'total == 2' run_printed_command
says 0 diverged

printf '#!./interpreter\n' >script
chmod +x script
echo 'int main(int count, char **words) { return count; }' | mt-sched-cc -xc - -o interpreter
expect 3 '' ./script word

# The destructors of libraries are part of every execution.
echo '__attribute__((destructor)) static void last(void) { __builtin_trap(); }' |
    mt-sched-cc -xc - -fPIC -shared -o liblast.so
expect 1 'fatal signal' with runs=1 env LD_PRELOAD=./liblast.so ./program around_a_thread

expect 1 'use after free' ./program use_after_free
expect 1 'use after free' run_printed_command

expect 0 'whose blocks were given out again' with runs=2 ./program churn_and_search

expect 1 'use after free' ./program churn_and_use_after_free
expect 1 'heap overflow' ./program churn_and_overflow

expect 0 'no failure in 20' with runs=20 ./program around_a_thread
says 1 '^before$'
says 0 '^after$'
expect 9 '^after$' given q with once=1 ./program around_a_thread
says 0 mt_sched

mkdir elsewhere
rm ./*.replay
expect 1 'assertion failed' ./program moves_and_redirects
[[ -s $(echo program-assertion-*.replay) ]]
expect 2 'has a timer' ./program leaves_a_timer
