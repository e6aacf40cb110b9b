#!/usr/bin/env bash
# Usage: drivers_test.sh ARCHIVE DRIVER...
# Each driver passes as it stands, and fails for the right reason with each bug that is planted.
set -euo pipefail
drivers=$PWD/tests/libraries
# shellcheck source=tests/engine/prefix.sh
source tests/engine/prefix.sh

# Usage: build SOURCE [PACKAGE]
build() {
    local compiler=mt-sched-cc flags=()
    [[ $1 != *.cc ]] || compiler=mt-sched-c++
    (($# == 1)) || read -ra flags < <(pkg-config --cflags --libs "$2")
    $compiler -Wall -Werror -I. "$drivers/$1" "${flags[@]}" -o driver
}

passes() {
    expect 0 'no failure in' with runs=2000 ./driver
    echo "$driver: $(head -n 1 <<<"$output")"
}

# Usage: fails BUG REGEX
fails() {
    expect 1 "^mt_sched: $2" with runs=20000:shrink=0 ./driver "$1"
    echo "$driver $1: $(head -n 1 <<<"$output")"
    expect 1 "^mt_sched: $2" run_printed_command
}

names() {
    says 1 "did not compile, in $1"
    says 1 'plain loads and stores in those libraries'
}

concurrentqueue() {
    build concurrentqueue.cc
    passes
    says 1 'races that were let pass'
    fails write_after_enqueue 'data race: .* of block'
    says 1 '\| \*item = value;'
    fails trust_the_size 'assertion failed: .* was_there'
    NO_SUPPRESSION=1 fails unsuppressed 'data race'
    says 2 '#0 .*ImplicitProducer::..queue'

    # The race is the one that the driver says it is: an acquire there ends it.
    cp -r /usr/include/concurrentqueue .
    sed -i '/elementsCompletelyDequeued.fetch_add/s/_release/_acq_rel/' concurrentqueue/*.h
    build concurrentqueue.cc
    NO_SUPPRESSION=1 passes
}

readerwriterqueue() {
    build readerwriterqueue.cc
    passes
    fails second_producer 'data race'
    says 2 '#[0-9] .*::inner_enqueue'
    fails no_wait 'assertion failed: .* value == wanted'
}

spdlog() {
    build spdlog.cc fmt
    passes
    fails unlocked_sink 'data race: .* of lines '
    fails overrun 'assertion failed: .* lines == 4'
}

abseil() {
    build abseil.cc absl_synchronization
    passes
    names libabsl_synchronization
    fails wrong_mutex 'data race: .* of balance '
    fails lock_let_go 'assertion failed: .* balance > 0'
    fails no_signal 'deadlock: .* at abseil.cc:[0-9]+ for a wake of futex'
}

libuv() {
    build libuv.c libuv
    passes
    names libuv
    fails sum_in_the_pool 'data race: .* of squares '
    fails one_call_a_send 'deadlock: T0 waits at libuv.c:[0-9]+ for epoll_wait'
}

glib() {
    build glib.c glib-2.0
    passes
    names libglib
    fails no_lock 'data race: .* of sum '
    fails drop_the_queue 'assertion failed: .* sum == 6'
}

liburcu() {
    build liburcu.c liburcu-memb
    passes
    names liburcu-memb
    fails no_grace_period 'use after free: T[12] uses block[0-9]+.high .* T0 freed'
    fails early_unlock 'use after free: T[12] uses block[0-9]+.high .* T0 freed'
    NO_SUPPRESSION=1 fails unsuppressed 'data race'
    says 1 '\| \*setting = '
}

for driver in "${@:2}"; do
    "$driver"
done
