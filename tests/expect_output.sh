#!/usr/bin/env bash
# Usage: expect_output.sh STATUS PATTERN COMMAND...
# Passes if the command exits with STATUS and prints a line that matches the extended regex.
set -u
wanted=$1 pattern=$2
shift 2

output=$("$@" 2>&1)
status=$?
printf '%s\n' "$output"
if ((status != wanted)); then
    echo "FAIL: exit status $status, not $wanted"
    exit 1
fi
if ! grep -Eq -- "$pattern" <<<"$output"; then
    echo "FAIL: no line matches: $pattern"
    exit 1
fi
