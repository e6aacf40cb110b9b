#!/usr/bin/env bash
# Usage: matrix.sh LEVEL... (from the repository's root; a level is 0, 1, 2 or 3)
# Builds and runs every_call.c with gcc and clang in four languages, with -I mt_list alone and no
# library. Then compiles it with each switch of the header.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
source=tests/portability/every_call.c
flags=(-I mt_list -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror -fstrict-aliasing)

build_and_run() {
    local library
    echo "$*"
    "$@" "${flags[@]}" -c "$source" -o "$work/main.o"
    "$@" "${flags[@]}" -c "$source" -o "$work/other.o" -DOTHER_UNIT
    [[ $* == *-xc++* ]] && library=(-lstdc++) || library=()
    "$1" "$work/main.o" "$work/other.o" "${library[@]}" -o "$work/program"
    "$work/program"
}

for cc in "${compilers[@]}"; do
    for standard in c99 c11 c2x c++17; do
        compiler=("$cc" "-std=$standard")
        [[ $standard != c++* ]] || compiler+=(-xc++)
        for level; do
            build_and_run "${compiler[@]}" "-O$level"
        done
        for switch in MT_LIST_DEBUG MT_LIST_HOOKED NOINLINE; do
            "${compiler[@]}" "${flags[@]}" "-D$switch" -DOTHER_UNIT -fsyntax-only "$source"
        done
    done

    # The switch that has state to share between translation units.
    build_and_run "$cc" -std=c99 "-O$1" -DMT_LIST_DEBUG
done
