#!/usr/bin/env bash
# Which compiler the tools choose, install and tell Bazel of, on a PATH of stand-ins.
set -euo pipefail

# shellcheck source=tests/expect.sh
source tests/expect.sh

mkdir "$TEST_TMPDIR"/{bin,tools}
cp tools/{bazel,check,compiler,need} "$TEST_TMPDIR/tools"
cd "$TEST_TMPDIR"
for program in bash chmod dirname env mktemp rm sed sort uname; do
    ln -s "$(command -v "$program")" bin
done
printf '%s\n' 'build a-bazel bazel' 'test a-shell bash' 'clang clang-19 clang-19' >tools/packages.txt
unset CC

# Usage: stand_in NAME BODY
stand_in() {
    printf '#!/usr/bin/env bash\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# Usage: compiler NAME FLAG_THAT_IT_REJECTS STATUS_UNDER_TSAN
compiler() {
    stand_in "$1" "case \$1 in
        --version) echo '$1 version' ;;
        $2) exit 1 ;;
        -O1) [[ $1 == clang-14 ]] && echo __tsan_write1 || echo ret ;;
        -fsanitize=thread) echo 'exit $3' >\"\${!#}\" && chmod +x \"\${!#}\" ;;
        -fsanitize=*) echo true >\"\${!#}\" && chmod +x \"\${!#}\" ;;
    esac"
}

run() {
    expect "$1" "$2" env PATH="$PWD/bin" "${@:3}"
}

also() {
    grep -qE -- "$1" <<<"$output" || { echo "No /$1/ in: $output" && exit 1; }
}

never() {
    ! grep -E -- "$1" <<<"$output" || exit 1
}

stand_in bazel "BAZEL_REAL=$PWD/bin/real exec tools/bazel \"\$@\""
stand_in real "echo real \"\$@\"; exit \${STATUS-0}"

run 2 'equivalents of: clang-19$' tools/check

compiler gcc '*fuzzer*' 0
run 0 '^real test --repo_env=CC=gcc .*lacks_libfuzzer=1 .*=CLANG= .* //\.\.\.$' tools/check
also 'the fuzz targets.*no libfuzzer'
never 'strict|no tsan|no asan'
run 3 'left out' STATUS=3 tools/check
run 2 'equivalents of: clang-19$' tools/need fuzz

# The newest clang comes before gcc. This one's ThreadSanitizer links, and then dies.
compiler clang-14 nothing 0
compiler clang-15 nothing 0
compiler clang-17 nothing 66
run 0 'CC=clang-17 --define=mt_list_lacks_tsan=1 --test_env=CLANG=/.*/clang-17 ' tools/check
also 'ThreadSanitizer'
run 0 'CC=clang-15 --test_env' CC=clang-15 tools/check
never 'left out'
run 0 'no recent_clang' CC=clang-14 tools/check
run 2 "CC is 'nope'" CC=nope tools/check
run 0 '^clang-17$' CC=/opt/bin/mt-sched-cc tools/compiler name
run 0 '^clang-17$' CC='ccache gcc' tools/compiler name

# The slow tests are those that Bazel lists, and to find none is no pass.
stand_in real "[[ \$1 == cquery ]] && printf '%s\n' \$SLOW '' || echo real \"\$@\""
run 0 '^real test .* --config=asan //\.\.\. //a:b //c:d$' SLOW='//a:b //c:d' tools/check --long --config=asan
run 2 "no slow test .* tag 'nope'" tools/check --long=nope
stand_in real "echo real \"\$@\""

# Flags go after the command, and only to one that takes them.
run 0 '^real --batch run --repo_env.* //a -- test$' bazel --batch run //a -- test
run 0 '^real query test$' bazel query test

# Only root gets clang-19 unasked, and goes on if it cannot be had.
stand_in apt-get 'exit 100'
stand_in id 'echo 1000'
run 0 'CC=clang-17' tools/check
never 'Installing'
stand_in id 'echo 0'
run 0 'Going on with clang-17' tools/check
run 0 'CC=gcc' CC=gcc tools/check
never 'Installing'

compiler clang-19 nothing 0
run 0 'CC=clang-19 --define=mt_list_strict=1' tools/check
