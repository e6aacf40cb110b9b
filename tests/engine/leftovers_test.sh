#!/usr/bin/env bash
# Usage: leftovers_test.sh ARCHIVE
# No execution sees what an earlier one did, and a search that has to fork says why, once.
set -euo pipefail
# shellcheck source=tests/engine/prefix.sh
source tests/engine/prefix.sh

mt-sched-cc "$sources/leftovers.c" -lm -o leftovers
printf 'abc%10000s' '' >letters
export GIVEN=1

leftovers() {
    ./leftovers "$1" <letters
}

# On a system that cannot run executions in one process, all of this holds by forks.
expect 0 'no failure' with runs=2 leftovers statics
rewinds=$(grep -c 'this system has no' <<<"$output" || true)
rewinds=$((!rewinds))

for name in statics rarely_written_pages written_by_the_kernel heap thread_locals keys streams \
    descriptors duplicates mappings mapped_files \
    environment_and_arguments exit_handlers library_state masks_and_rounding; do
    expect 0 'no failure in 200 executions' with runs=200:jobs=2 leftovers $name
    says $((!rewinds)) 'takes a fork'
done

while read -r name call; do
    expect 0 'no failure in 4 executions' with runs=4:jobs=2 leftovers "$name"
    says 1 'takes a fork'
    says "$rewinds" "calls $call"
done <<'EOF'
locale mmap
folder chdir
file_mode umask
handlers rt_sigaction
limits prlimit
early_descriptor_closed close
early_mapping_dropped munmap
mapping_of_its_own_choice mmap
scratch_file openat
with_signals_blocked .*
EOF

expect 2 'trips over files' with runs=4 leftovers new_file
says "$rewinds" 'such as left behind'
expect 2 'start=main' with runs=4 leftovers file_of_the_lead_in
expect 0 'no failure in 4' with runs=4:start=main leftovers file_of_the_lead_in
