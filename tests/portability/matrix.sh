#!/usr/bin/env bash
# Usage: matrix.sh LEVEL... (from the repository's root; a level is 0, 1, 2 or 3)
# Builds and runs every_call.c with gcc and clang in four languages, with -I mt_list alone and no
# library. Then compiles it with each switch of the header.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
source=tests/portability/every_call.c
flags=(-I mt_list -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror -fstrict-aliasing)

build_and_run() {
    echo "$*"
    "$@" "${flags[@]}" -c "$source" -o "$work/main.o"
    "$@" "${flags[@]}" -c "$source" -o "$work/other.o" -DOTHER_UNIT
    "$1" "$work/main.o" "$work/other.o" -o "$work/program"
    "$work/program"
}

for setting in {gcc,clang-19}" -std="{c99,c11,c2x} {g++,clang++-19}" -xc++ -std=c++17"; do
    read -ra compiler <<<"$setting"
    for level; do
        build_and_run "${compiler[@]}" "-O$level"
    done
    for switch in MT_LIST_DEBUG MT_LIST_HOOKED NOINLINE; do
        "${compiler[@]}" "${flags[@]}" "-D$switch" -DOTHER_UNIT -fsyntax-only "$source"
    done
done

# The switch that has state to share between translation units.
for cc in gcc clang-19; do
    build_and_run "$cc" -std=c99 "-O$1" -DMT_LIST_DEBUG
done
