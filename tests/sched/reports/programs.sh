# shellcheck shell=bash
# For the tests of programs' reports. Takes the release's archive as $1, and ends in a new folder.
# shellcheck source=tests/compilers.sh
source tests/compilers.sh
# shellcheck source=tests/expect.sh
source tests/expect.sh

tar -xzf "$1" -C "$TEST_TMPDIR" --strip-components=1
cp -L tests/sched/reports/programs/* "$TEST_TMPDIR"
cd "$TEST_TMPDIR" || exit
PATH=$PWD/bin:$PATH
export MT_SCHED_CC=${compilers[0]} MT_SCHED_OPTIONS=out=replays
output=

# Usage: says REGEX...
# Each must match the last output, taken as one line with single spaces.
says() {
    local pattern
    for pattern; do
        grep -aqE -- "$pattern" <<<"$(tr -s '\n ' ' ' <<<"$output")" ||
            { printf '%s\n\nWanted /%s/.\n' "$output" "$pattern" && exit 1; }
    done
}

never_says() {
    ! grep -aE -- "$1" <<<"$output" || { printf '%s\n\nDid not want /%s/.\n' "$output" "$1" && exit 1; }
}

run_printed_command() {
    sh -c "$(sed '1,/^To reproduce/d' <<<"$output")"
}
