#!/usr/bin/env bash
# Usage: musl.sh (from the repository's root)
# The headers against musl: every call with each switch, and threads that have to wait.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cc=(musl-gcc -O2 -Wall -Wextra -Werror -I mt_list)
source=tests/portability/every_call.c

for flag in -std=c99 -std=gnu99 -static -DMT_LIST_DEBUG -DNOINLINE; do
    echo "musl-gcc $flag"
    "${cc[@]}" "$flag" -DOTHER_UNIT -c "$source" -o "$work/other.o"
    "${cc[@]}" "$flag" "$source" "$work/other.o" -o "$work/program"
    "$work/program"
done
"${cc[@]}" -DMT_LIST_HOOKED -DOTHER_UNIT -fsyntax-only "$source"

"${cc[@]}" examples/job_queue.c -pthread -o "$work/job_queue"
"$work/job_queue" 20000
