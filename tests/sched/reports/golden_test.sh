#!/usr/bin/env bash
# Usage: golden_test.sh GALLERY_COMMAND...
# Compares each report with golden/. To rewrite those: bazel run //tests/sched/reports:golden_test
set -euo pipefail

golden=${BUILD_WORKSPACE_DIRECTORY:-.}/tests/sched/reports/golden
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

report() {
    local status=0
    "$@" --out="$work" >"$work/output" 2>&1 || status=$?
    ((status == 1)) || { cat "$work/output" >&2 && exit 1; }

    # Leaves out the time and the paths, and the stacks, which depend on the build.
    sed -En '/^ {6,}(#[0-9]|\(|[0-9]+ \| )|libdw/d; /^To reproduce/q
        /^Program/,$p' "$work/output"
}

for file in "$golden"/*.txt; do
    GALLERY=$(basename "$file" .txt)
    export GALLERY
    report "$@" --strategy=exhaustive --patience=8192 >"$work/found"
    [[ ${BUILD_WORKSPACE_DIRECTORY-} ]] && cp "$work/found" "$file"
    diff -u "$file" "$work/found"
    report "$@" --replay="$(echo "$work"/*.replay)" | diff -u "$file" -
    rm "$work"/*.replay
done

if grep -nE $'.{101}|\033' "$golden"/*.txt; then
    echo "Those lines are too wide, or have an escape in them."
    exit 1
fi
