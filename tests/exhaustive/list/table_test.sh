#!/usr/bin/env bash
# Usage: table_test.sh CELL HEADER MANUAL
# The matrix passes all that the header's table allows. This is the converse: each "no", and the one
# exception, has a pair that fails. And the manual's table is the header's.
set -euo pipefail

table_in() {
    grep -E '(\b(yes|no)\b\W*){7}$' "$1" | grep -oE '\b(yes|no)\b' | xargs
}

must_fail() {
    local status=0
    CELL=$2 "$1" --strategy=exhaustive --shrink=0 --out="$TEST_TMPDIR" >"$TEST_TMPDIR/log" 2>&1 || status=$?
    ((status == 1)) || { echo "Nothing fails in cell $2, so the table is too strict." && exit 1; }
}

read -ra cells <<<"$(table_in "$2")"
((${#cells[@]} == 49))
diff <(table_in "$2") <(table_in "$3")

for index in "${!cells[@]}"; do
    row=$((index / 7)) column=$((index % 7))
    [[ ${cells[index]} == "${cells[column * 7 + row]}" ]]
    [[ ${cells[index]} == yes ]] || must_fail "$1" "$row$column"
done
must_fail "$1" exception
