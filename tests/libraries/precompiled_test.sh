#!/usr/bin/env bash
# Usage: precompiled_test.sh ARCHIVE
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh

if [[ $gcc ]]; then which=gcc; else which=clang; fi
folder=tests/libraries/precompiled
"${!which}" -O2 -fPIC -shared $folder/library.c -o "$TEST_TMPDIR/libplain.so"
export LIBRARY_PATH=$TEST_TMPDIR LD_LIBRARY_PATH=$TEST_TMPDIR CPATH=$PWD
LIBRARIES=-lplain exec tests/program/cases_test.sh "$1" $folder/main.c $which -O1
