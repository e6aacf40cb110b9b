#!/usr/bin/env bash
# Usage: expect_output.sh STATUS REGEX COMMAND...
set -euo pipefail
# shellcheck source=tests/expect.sh
source tests/expect.sh

expect "$@"
