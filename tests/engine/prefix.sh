# shellcheck shell=bash
# Unpacks the release archive that is the test's first argument, and moves to an empty folder.
# shellcheck source=tests/compilers.sh
source tests/compilers.sh
# shellcheck source=tests/expect.sh
source tests/expect.sh

# shellcheck disable=SC2034
sources=$PWD/tests/engine
mkdir "$TEST_TMPDIR"/{prefix,work}
tar -xzf "$1" -C "$TEST_TMPDIR/prefix" --strip-components=1
cd "$TEST_TMPDIR/work" || exit
export PATH=$TEST_TMPDIR/prefix/bin:$PATH MT_SCHED_CC=${compilers[0]}
unset TEST_UNDECLARED_OUTPUTS_DIR

# Usage: with OPTIONS COMMAND...
with() {
    MT_SCHED_OPTIONS=$1 "${@:2}"
}

run_printed_command() {
    bash -c "$(sed '1,/^To reproduce/d' <<<"$output")"
}

# Usage: says TIMES REGEX
# Ends the test unless so many lines of the last $output match.
says() {
    [[ $(grep -acE -- "$2" <<<"$output") == "$1" ]] && return
    printf '%s\nWanted /%s/ %s times.\n' "$output" "$2" "$1"
    exit 1
}
