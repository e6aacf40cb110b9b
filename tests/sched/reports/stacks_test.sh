#!/usr/bin/env bash
# Usage: stacks_test.sh ARCHIVE gcc|clang FLAG
# The stacks, names and source lines in a program's reports.
set -euo pipefail
# shellcheck source=tests/sched/reports/programs.sh
source tests/sched/reports/programs.sh

MT_SCHED_CC=${!2}
mt-sched-cc "$3" faults.c -o faults
MT_SCHED_OPTIONS+=:shrink=0

# Usage: stack FUNCTION...     A pattern for frames that follow each other from the top.
stack() {
    local number=0 function
    for function; do
        printf '#%d %s at faults.c:[0-9]+ ([0-9]+ \\| [^#]*)?' $((number++)) "$function"
    done
}

expect 1 'data race' ./faults global
says 'of pool.jobs\[1\]\[3\].state before' '[0-9]+ \| \+\+\*state;' \
    "$(stack advance poke poke_under_lock global main)" "$(stack advance poke poke_once)" \
    "T0 held pool.lock then, and took it here: $(stack grab poke_under_lock)" \
    "T0 started T1 here: $(stack launch global main)" '\*[ |]*write pool.jobs.* \*[ |]*(read|write) pool'
never_says 'warm_up|sched/|#[0-9]+ (mt_sched_|run_)'

expect 1 'of mine.state before' ./faults local
says "mine is a local variable on T0's stack"

expect 1 'of block2\[2\].state before' ./faults heap
says 'block2 is a struct job\[4\], a heap block of 64 bytes' \
    "T0 allocated block2 here, after step [0-9]+: $(stack obtain open_account heap)"

for case in freed alone; do
    expect 1 'use after free: T0 uses block2\[1\].state' ./faults $case
    says "T0 is here: $(stack advance poke $case)" "allocated block2 here[^#]*$(stack obtain open_account)" \
        "freed block2 here[^#]*$(stack discard close_account)"
done

expect 1 deadlock ./faults deadlock
says 'T0 waits for mutex block1.audit' 'block1 is a struct account' \
    "T0 waits at[^#]*$(stack grab take_both deadlock)" "T1 waits at[^#]*$(stack grab take_both inspect)" \
    "T1 took block1.audit here: $(stack grab take_both inspect)"
[[ $(grep -oE 'take_both at .*' <<<"$output" | sort -u | wc -l) == 2 ]]

expect 1 'fatal signal' ./faults crash
says "T1 is here: $(stack advance poke poke_once)"

expect 2 'unsupported call' ./faults refused
says "$(stack start_process)T0 started T1"

# A library that has none of libdw's functions is as good as none.
mkdir hollow
"$MT_SCHED_CC" -shared -x c /dev/null -o hollow/libdw.so.1
expect 1 'need libdw' env LD_LIBRARY_PATH=hollow ./faults global
says 'of pool\+[0-9]+ before' '#0 poke in faults\+0x[0-9a-f]+ #1 poke_under_lock in'

mt-sched-cc "$3" -std=c++17 shelf.cc -o shelf -lstdc++ -lm
expect 1 'data race' ./shelf
says '#[1-9][0-9]* shop::Shelf::stock\(int\) at shelf.cc:14 14 \| items.push_back' \
    'plain (read|write) after step [0-9]+, at shelf.cc:14' 'std::vector<.*push_back' 'of [a-z]+[0-9].items' \
    'is a struct Shelf.* allocated .* main at shelf.cc:21'
never_says '_ZN'
