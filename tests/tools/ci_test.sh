#!/usr/bin/env bash
# .ci/run counts truly, and fails whenever one of its parts does.
set -euo pipefail

# shellcheck source=tests/expect.sh
source tests/expect.sh

mkdir -p "$TEST_TMPDIR"/{.ci/steps,tools}
cp .ci/run "$TEST_TMPDIR/.ci"
cd "$TEST_TMPDIR"
PATH=$PWD/tools:$PATH

# Usage: stand_in FILE STATUS [LINE...]
stand_in() {
    printf '%s\n' '#!/bin/sh' "cat <<'END'" "${@:3}" END "exit $2" >"$1"
    chmod +x "$1"
}

two_pass=('//a:one    PASSED in 0.1s' '//a:two   (cached) PASSED in 1.0s' '//a:three   SKIPPED')
stand_in tools/bazel 0
stand_in tools/need 0
echo 'build bazel' >tools/packages.txt
stand_in tools/lint 0
stand_in .ci/steps/extra 0
stand_in tools/check 0 "${two_pass[@]}"
expect 0 '^4 passed, 0 failed$' .ci/run

stand_in tools/check 3 "${two_pass[@]}" '//b:x   FAILED in 2.0s' '//b:y   TIMEOUT in 60.0s'
expect 1 '^4 passed, 2 failed$' .ci/run

stand_in tools/check 1 "${two_pass[@]}" 'ERROR: a binary that no test uses does not build'
expect 1 '^4 passed, 1 failed$' .ci/run

stand_in tools/check 0 'no test ran'
expect 1 '^2 passed, 1 failed$' .ci/run

stand_in tools/check 0 "${two_pass[@]}"
stand_in tools/lint 1
stand_in .ci/steps/extra 1
expect 1 '^2 passed, 2 failed$' .ci/run
