# shellcheck shell=bash

# Usage: expect STATUS REGEX COMMAND...
# Ends the test unless the command exits so and prints a matching line. Leaves its $output.
expect() {
    local wanted=$1 pattern=$2 status=0
    shift 2
    output=$("$@" 2>&1 </dev/null) || status=$?
    if ((status != wanted)) || ! grep -aqE -- "$pattern" <<<"$output"; then
        printf '%s\n\n%s\nWanted status %s and /%s/, got status %s.\n' \
            "$*" "$output" "$wanted" "$pattern" "$status"
        exit 1
    fi
}
