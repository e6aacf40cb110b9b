#!/usr/bin/env bash
# Usage: library_test.sh ARCHIVE COMPILER FLAG...
# Each case of library.cc passes, and fails once its fault is planted.
set -euo pipefail
# shellcheck source=tests/engine/prefix.sh
source tests/engine/prefix.sh

MT_SCHED_CXX=$2 mt-sched-c++ -std=c++20 "${@:3}" "${sources%/*}/cxx/library.cc" -o library
names=$(./library)
[[ $names ]]
for name in $names; do
    expect 0 'no failure' with runs=300 ./library "$name"
    says 0 'takes a fork'
    expect 1 'To reproduce' with runs=1000:shrink=0 ./library "$name" planted
done
