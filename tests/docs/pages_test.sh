#!/usr/bin/env bash
# Usage: pages_test.sh ARCHIVE
# The commands in the docs work in the order given, and print what their pages say.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh

root=$PWD archive=$PWD/$1
unset TEST_UNDECLARED_OUTPUTS_DIR

# Each page gets a new home, with a checkout in which tools/install has its archive built already.
enter_checkout() {
    HOME=$(mktemp -dp "$TEST_TMPDIR")
    mkdir -p "$HOME"/checkout/tools
    cd "$HOME/checkout"
    cp -RL "$root"/{examples,mt_list} .
    cat >tools/install <<END
#!/bin/sh
mkdir -p "\$1" && tar -xzf "$archive" -C "\$1" --strip-components=1
END
    chmod +x tools/install
}

mkdir "$TEST_TMPDIR/bin"
ln -s "$(command -v "$clang")" "$TEST_TMPDIR/bin/clang-19" # The name that the tutorial uses.
export HOME TMPDIR=$TEST_TMPDIR PATH=$TEST_TMPDIR/bin:$PATH

for page in README.md docs/tutorial.md; do
    enter_checkout
    python3 "$root/tests/docs/transcripts.py" "$root/$page"
done

# These pages are for one who has installed it.
for page in docs/{reports,scheduler,searching,exhaustive}.md; do
    PATH=$HOME/.local/bin:$PATH python3 "$root/tests/docs/transcripts.py" "$root/$page"
done
