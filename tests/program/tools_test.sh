#!/usr/bin/env bash
# Usage: tools_test.sh ARCHIVE
# mt-sched-cc as a command: separate steps, libraries, its errors, and an older C library.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh
# shellcheck source=tests/expect.sh
source tests/expect.sh

sources=$PWD/tests/program
mkdir "$TEST_TMPDIR/a prefix"
tar -xzf "$1" -C "$TEST_TMPDIR/a prefix" --strip-components=1
cd "$TEST_TMPDIR"
ln -s "a prefix/bin/mt-sched-cc" .
export MT_SCHED_OPTIONS=out=.:shrink=0

for compiler in "${compilers[@]}"; do
    export MT_SCHED_CC=$compiler
    ./mt-sched-cc -O1 -fPIC -c "$sources/classics.c"
    ar rcs libclassics.a classics.o
    ./mt-sched-cc -L. -lclassics -o from_archive
    expect 1 'classics.c:[0-9]+' ./from_archive wrong_mutex
    ./mt-sched-cc -shared classics.o -o libshared.so
    ./mt-sched-cc ./libshared.so -o from_library
    expect 1 'classics.c:[0-9]+' ./from_library wrong_mutex

    # Nothing reads the variable that these race on, and gcc would rather not write it.
    if [[ $compiler == *gcc* ]]; then
        ./mt-sched-cc -O1 "$sources/write_only/main.c" -o write_only
        expect 1 'data race' ./write_only
    fi

    "$compiler" -E "$sources/classics.c" -o preprocessed.i
    ./mt-sched-cc preprocessed.i -o from_preprocessed
    expect 1 'data race' ./from_preprocessed wrong_mutex
    "$compiler" -c "$sources/classics.c" -o unseen.o
    ./mt-sched-cc unseen.o -o unseen
    expect 2 'no part of this program was compiled by mt-sched-cc' ./unseen wrong_mutex

    # What it did not compile is named, whatever way it comes in.
    "$compiler" -fPIC -c -xc - -o 'a "stale".o' <<<'int stale(void) { return 0; }'
    ar rcs libmixed.a classics.o 'a "stale".o'
    "$compiler" -shared 'a "stale".o' -o libstale.so
    expect 0 'a "stale".o was compiled without' ./mt-sched-cc classics.o 'a "stale".o' -o mixed
    expect 0 'did not compile, in a "stale".o' ./mixed wrong_mutex_twin
    expect 0 'libmixed.a \(a "stale".o\) was' ./mt-sched-cc -L . -lmixed -o mixed
    ./mt-sched-cc -shared classics.o 'a "stale".o' -o libpartly.so
    ./mt-sched-cc -Wl,--no-as-needed ./libpartly.so ./libstale.so -o mixed
    expect 0 'did not compile, in a "stale".o' ./mixed wrong_mutex_twin
    expect 0 'did not compile, in libstale.so' ./mixed wrong_mutex_twin
    [[ $(./from_library wrong_mutex_twin 2>&1) != *'does not cover'* ]]

    ./mt-sched-cc "$sources/library_names/main.c" -o library_names
    expect 1 'plain (read|write) .* at count.h:[0-9]+' \
        env MT_SCHED_OPTIONS=out=new/folder:html=page.html ./library_names
done

diff <("$MT_SCHED_CC" --version) <(./mt-sched-cc --version)
expect 2 'cannot go with' ./mt-sched-cc -fsanitize=address classics.o
expect 2 "no compiler 'nope'" env MT_SCHED_CC=nope ./mt-sched-cc classics.o
[[ -z $gcc ]] || expect 2 'needs clang' env MT_SCHED_CC="$gcc" ./mt-sched-cc --fuzzer classics.o

"$MT_SCHED_CC" -c "$sources/old_glibc/dlsym.c"
./mt-sched-cc "$sources/old_glibc/main.c" dlsym.o -Wl,--wrap=dlsym -o old_glibc
echo true >no_program
chmod +x no_program
expect 0 'nothing to search' ./old_glibc

./mt-sched-cc -xc - -o reader <<<'#include <pthread.h>
#include <stdio.h>
static void *get(void *unused) { return getchar() ? unused : NULL; }
int main(void) { pthread_t t; return pthread_create(&t, NULL, get, NULL) || pthread_join(t, NULL); }'
export MT_SCHED_OPTIONS=strategy=exhaustive
expect 0 'standard input, which was not a file' bash -c 'echo text | ./reader'
[[ $(./reader 2>&1 </dev/null) != *'does not cover'* ]]
