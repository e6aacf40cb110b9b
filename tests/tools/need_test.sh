#!/usr/bin/env bash
# tools/need, on a PATH that holds only stand-ins for the system's commands.
set -euo pipefail

# shellcheck source=tests/expect.sh
source tests/expect.sh

mkdir "$TEST_TMPDIR/bin" "$TEST_TMPDIR/tools"
cp tools/need "$TEST_TMPDIR/tools"
cd "$TEST_TMPDIR"
ln -s "$(command -v bash)" "$(command -v env)" "$(command -v dirname)" bin
cat >tools/packages.txt <<'TABLE'
one  a-compiler  some-cc
one  a-library
two  a-linter    some-lint
TABLE

# Usage: stand_in NAME BODY. It logs its calls.
stand_in() {
    printf '#!/bin/sh\necho "%s $*" >>calls\n%s\n' "$1" "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# Usage: need STATUS PATTERN GROUP...
need() {
    : >calls
    expect "$1" "$2" env PATH="$PWD/bin" tools/need "${@:3}"
}

need 2 "no group 'three'" three

# Without apt-get it lists what is needed.
need 2 'equivalents of: a-compiler a-linter$' one two
need 2 'not checked.*a-library$' one

# As root it installs what is missing, and only that.
stand_in apt-get true
stand_in id 'echo 0'
stand_in dpkg-query 'echo not-installed'
need 0 '^Installing with apt-get: a-compiler a-library$' one
grep -q '^apt-get .* install .* a-compiler a-library$' calls

# Otherwise it goes through sudo, or says what to run.
stand_in id 'echo 1000'
need 2 'as root, run: apt-get install a-linter' two
stand_in sudo true
need 0 'Installing' two
grep -q '^sudo .*apt-get .* install .* a-linter$' calls

stand_in sudo false
need 2 'could not install: a-linter' two

# With nothing missing it is silent, and installs nothing.
stand_in some-cc true
stand_in dpkg-query 'echo installed'
need 0 '^$' one
! grep -E 'apt-get|sudo' calls
