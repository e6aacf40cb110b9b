#!/usr/bin/env bash
# Usage: gdb_test.sh ARCHIVE GALLERY
# A replay under a real gdb.
set -euo pipefail
gallery=$(realpath "$2")
# shellcheck source=tests/sched/reports/programs.sh
source tests/sched/reports/programs.sh

command -v gdb >/dev/null || { echo "This needs gdb: run tools/need test." && exit 1; }
mt-sched-cc -O0 faults.c -o faults

# Usage: debug 'COMMAND;...' PROGRAM ARGUMENT...     Prints what follows the report.
debug() {
    local commands
    IFS=';' read -ra commands <<<"$1"
    gdb -q -nx -batch -iex 'set debuginfod enabled off' "${commands[@]/#/--eval-command=}" \
        --args "${@:2}" 2>&1 | sed '1,/^To reproduce/d'
}

expect 1 deadlock ./faults deadlock
MT_SCHED_OPTIONS=replay=$(echo replays/*.replay) expect 0 SIGTRAP \
    debug 'break inspect;run;continue;thread apply all bt;thread 2;frame function deadlock;print secret' \
    ./faults deadlock
says '"T1" hit Breakpoint [1-9.]+, inspect' 'SIGTRAP.*"T1".* in inspect .*"T0".* in deadlock ' ' = 1234'

# A search stops at what it finds, as does a failure before the first thread.
expect 0 SIGTRAP debug 'run;bt' ./faults freed
says '#[0-9]+ .* poke .*#[0-9]+ .* in freed '
expect 0 SIGTRAP debug 'run;bt' ./faults alone
says '#[0-9]+ .* in alone '
expect 0 SIGSEGV debug 'run;bt' ./faults crash
says '#0 .*advance .* in poke_once '

GALLERY=race expect 0 SIGTRAP debug 'run;bt;info threads' "$gallery"
says '#[0-9]+ .*gallery.c:23' '"T1".*"T2"'
