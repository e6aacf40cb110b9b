#!/usr/bin/env bash
# Usage: options_test.sh ARCHIVE SCENARIO
# The installed man page and docs/files.md have every option, as the programs themselves list them.
set -euo pipefail

prefix=$TEST_TMPDIR
tar -xzf "$1" -C "$prefix" --strip-components=1

for wrapper in mt-sched-cc mt-sched-c++; do
    groff -man -Tascii -ww -rHY=0 -P-cbou "$prefix/share/man/man1/$wrapper.1" \
        >"$prefix/page" 2>"$prefix/warnings"
    diff /dev/null "$prefix/warnings"

    "$prefix/bin/$wrapper" --help | grep -oE -- '--[a-z-]+|MT_SCHED_\w+' >"$prefix/names"
    while read -r name; do
        grep -qxE -- " +$name" "$prefix/page" || { echo "The man page lacks $name." && exit 1; }
    done <"$prefix/names"
done

MT_SCHED_OPTIONS=help "$2" >"$prefix/help"
python3 tests/docs/options.py "$prefix/help" "$prefix/page" docs/files.md
