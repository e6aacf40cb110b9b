#!/usr/bin/env bash
# The headers define no macro, function, variable, type or constant outside their prefixes.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Usage: names FLAG... Prints the file-scope names that the headers add to the system's.
names() {
    local system=(-include "$work/system.h")
    grep -Rh '^#include <' mt_list/ >"$work/system.h"
    comm -13 <(declared "${system[@]}" "$@") \
        <(declared "${system[@]}" "$@" -I mt_list -include mt_list_legacy.h -include mt_queue.h)
}

declared() {
    {
        "$clang" "$@" -E -dM -xc /dev/null | sed -E 's/^#define (\w+).*/\1/'
        "$clang" "$@" -fsyntax-only -Xclang -ast-dump -fno-color-diagnostics -xc /dev/null |
            grep -E '^\W-\w+Decl|^\W+EnumConstantDecl' | grep -v ' implicit ' |
            sed -E "s/ '.*//; s/ definition\$//; s/.* //" | grep -E '^\w+$'
    } | sort -u
}

foreign() {
    grep -Ev '^_?(mt_list|mt_queue|MT_LIST_|MT_QUEUE_)' || true
}

for switch in -DPLAIN -DMT_LIST_DEBUG -DMT_LIST_HOOKED; do
    names "$switch" >"$work/names"
    grep -qx mt_list_pop "$work/names"
    if foreign <"$work/names" | grep .; then
        echo "FAIL: with $switch the headers define the names above"
        exit 1
    fi
done

# The check sees a stray name of each kind.
mkdir "$work/stray"
cp -rL mt_list "$work/stray"
cd "$work/stray"
cat >>mt_list/mt_queue.h <<'C'
#define likely(x) (x)
enum { red };
struct tag { int member; };
typedef int word;
extern int variable;
static inline void helper(int parameter) { (void)parameter; }
C
diff <(names | foreign) <(printf '%s\n' helper likely red tag variable word)
