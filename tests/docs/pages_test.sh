#!/usr/bin/env bash
# Usage: pages_test.sh ARCHIVE WAKE_TASK
# The commands in the docs print what their pages say.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh

root=$PWD
tar -xzf "$1" -C "$TEST_TMPDIR" --strip-components=1
mkdir -p "$TEST_TMPDIR/bazel-bin/examples"
cp "$2" "$TEST_TMPDIR/bazel-bin/examples"
cd "$TEST_TMPDIR"
ln -s "$(command -v "$clang")" bin/clang-19 # The name that the tutorial uses.
export PATH=$PWD/bin:$PATH PKG_CONFIG_PATH=$PWD/lib/pkgconfig
unset TEST_UNDECLARED_OUTPUTS_DIR

python3 "$root/tests/docs/transcripts.py" "$root"/docs/{tutorial,reports}.md "$root/README.md"
