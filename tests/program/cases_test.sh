#!/usr/bin/env bash
# Usage: cases_test.sh ARCHIVE SOURCE gcc|clang FLAG...
# Builds a program of cases (see case.h) with mt-sched-cc, and checks what comes of each. Every
# failure must also replay, in a new process, to the same report. LIBRARIES may name one to link.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh

archive=$1 source=$2
export MT_SCHED_CC=${!3}
shift 3
work=$TEST_TMPDIR
tar -xzf "$archive" -C "$work" --strip-components=1
"$MT_SCHED_CC" -w -I"$work/include" "$source" -o "$work/plain" -pthread -latomic ${LIBRARIES:+"$LIBRARIES"}
"$work/bin/mt-sched-cc" -Wall -Wextra -Werror -Wno-atomic-alignment "$@" \
    "$source" -o "$work/program" ${LIBRARIES:+"$LIBRARIES"}

report_in() {
    sed -n '/^To reproduce/q; /^Program: /,$p' <<<"$1"
}

"$work/plain" >"$work/cases"
[[ -s $work/cases ]]
failures=0
while IFS=';' read -r name options wanted pattern; do
    status=0
    output=$(MT_SCHED_OPTIONS=out=$work:$options timeout 100 "$work/program" "$name" 2>&1 </dev/null) ||
        status=$?
    if ((status != wanted)) || ! grep -qE -- "$pattern" <(tr -s '\n ' ' ' <<<"$output"); then
        printf '%s: wanted status %s and /%s/, got %s:\n%s\n' \
            "$name" "$wanted" "$pattern" "$status" "${output:0:5000}"
        failures=$((failures + 1))
    elif [[ $pattern == *'also natively' ]]; then
        timeout 100 "$work/plain" "$name" </dev/null || { echo "$name fails natively" && exit 1; }
    elif ((status == 1)); then
        replayed=$(bash -c "$(tail -n 1 <<<"$output")" 2>&1 </dev/null) || true
        diff <(report_in "$output") <(report_in "$replayed") || failures=$((failures + 1))
    fi
done <"$work/cases"
((failures == 0))
