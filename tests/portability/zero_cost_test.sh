#!/usr/bin/env bash
# In a normal build the seam, the hook and MT_LIST_DEBUG leave nothing: the code is the same as from
# headers that call the compiler's builtins directly, and needs nothing but the calls that wait.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The headers without the seam, and without source positions.
cp -rL mt_list "$work/bare"
find "$work/bare" -name '*.h' ! -name seam.h -exec sed -Ei \
    -e 's/MT_LIST_LOAD_\(/__atomic_load_n(/' \
    -e 's/MT_LIST_STORE_\(/__atomic_store_n(/' \
    -e 's/MT_LIST_EXCHANGE_\(/__atomic_exchange_n(/' \
    -e 's/MT_LIST_BACK_OFF_\(/MT_LIST_WAIT(/' \
    -e 's/__FILE__, __LINE__/0, 0/' {} +
grep -rq '__atomic_exchange_n(slot, MT_LIST_BUSY' "$work/bare"

# Usage: compile OBJECT COMPILER FLAG...
compile() {
    "${@:2}" -O2 -fno-stack-protector -DOTHER_UNIT -c tests/portability/every_call.c -o "$work/$1"
}

code() {
    objdump -d --no-show-raw-insn "$work/$1" | tail -n +4
}

for cc in "${compilers[@]}"; do
    compile bare.o "$cc" -I "$work/bare"
    compile shipped.o "$cc" -I mt_list
    diff <(code bare.o) <(code shipped.o)
    if nm -u "$work/shipped.o" | grep -E 'mt_list|mt_queue|mt_sched|abort|printf|__atomic|__sync'; then
        echo "FAIL: a normal build with $cc needs the symbols above"
        exit 1
    fi
done

# The comparison sees a hook that is there.
compile hooked.o "$cc" -I mt_list -DMT_LIST_HOOKED
! cmp -s <(code bare.o) <(code hooked.o)
