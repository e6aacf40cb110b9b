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
expect 1 'assertion failed' ./program moves_and_redirects
[[ -s $(echo program-assertion-*.replay) ]]
expect 2 'has a timer' ./program leaves_a_timer
