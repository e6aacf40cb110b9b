#!/usr/bin/env bash
# Usage: command_test.sh GALLERY
# What a scenario does as a command: its flags, its terminal, and the commands that it prints.
set -euo pipefail
# shellcheck source=tests/expect.sh
source tests/expect.sh

gallery=$(realpath "$1")
cd "$TEST_TMPDIR"
export GALLERY=deadlock

on_terminal() {
    python3 -c 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))' "$@"
}

run_printed_command() {
    bash -c "$(sed '1,/^To reproduce/d' <<<"$output")"
}

expect 0 'strategy=mixed' "$gallery" --help
expect 0 'strategy=mixed' env MT_SCHED_OPTIONS=help "$gallery"
expect 2 'not of the form --key=value' "$gallery" stray
expect 2 'in MT_SCHED_OPTIONS, .*"nope"' env MT_SCHED_OPTIONS=nope=1 "$gallery"
expect 0 'in 7 executions' env GALLERY= MT_SCHED_OPTIONS=runs=5 "$gallery" --runs=7

# Under bazel test the file is an undeclared output, and the command needs no file.
expect 1 'undeclared outputs have gallery-deadlock' "$gallery"
expect 1 'deadlock: T1 waits' run_printed_command
replay=$(echo "$TEST_UNDECLARED_OUTPUTS_DIR"/*.replay)

# shellcheck disable=SC2016
expect 1 'To reproduce' "$gallery" --out='it'\''s $(touch run) a:b'
expect 1 'deadlock: T1 waits' run_printed_command
[[ ! -e run ]]

expect 1 $'\033\\[0;1;31m' on_terminal "$gallery" --replay="$replay"
expect 1 '^mt_sched: deadlock' on_terminal env NO_COLOR=1 "$gallery" --replay="$replay"
expect 0 $'executions in [0-9]+ s\033' on_terminal env GALLERY= "$gallery" --time=2 --strategy=random

# A scenario's stacks leave out the scheduler.
expect 1 deadlock "$gallery" --replay="$replay"
grep -qE '#[0-9] mt_sched_scenario (at .*gallery.c|in gallery)' <<<"$output"
[[ $output != *' at sched/'* ]]

ulimit -c 0
expect $((128 + 5)) 'SIGTRAP before step 9' "$gallery" --replay="$replay" --break=9
expect 2 'past the last step' "$gallery" --replay="$replay" --break=999
