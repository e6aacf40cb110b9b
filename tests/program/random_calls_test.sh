#!/usr/bin/env bash
# Usage: random_calls_test.sh ARCHIVE SOURCE
# On random programs of signals, cancels and waits, the exhaustive search must reach every outcome
# that random schedules do. PROGRAMS and SEED in the environment say how many, and the first.
set -euo pipefail
# shellcheck source=tests/compilers.sh
source tests/compilers.sh

work=$TEST_TMPDIR programs=${PROGRAMS:-40} first=${SEED:-240}
tar -xzf "$1" -C "$work" --strip-components=1
MT_SCHED_CC=$gcc "$work/bin/mt-sched-cc" -Wall -Wextra -Werror -O1 "$2" -o "$work/program"
cd "$work"

# search NAME SEED OPTIONS
# A stale read can mimic a thread that is slower than a sleep, which sleeps=exact leaves out.
search() {
    MT_SCHED_OPTIONS=memory=sc:spurious=0:retries=9:$3 ./program "$2" "$1" 2>"$1.log" </dev/null
}

compared=0
for ((seed = first; seed < first + programs; seed++)); do
    sleeps=loose
    ((seed % 3)) || sleeps=exact
    if ! search exhaustive "$seed" "sleeps=$sleeps:strategy=exhaustive:runs=10000"; then
        grep -q 'out of budget' exhaustive.log || { cat exhaustive.log && exit 1; }
        continue
    fi
    search random "$seed" "sleeps=$sleeps:strategy=random:runs=2000" || { cat random.log && exit 1; }
    if comm -13 <(sort -u exhaustive) <(sort -u random) | grep .; then
        echo "With seed $seed and sleeps=$sleeps, the exhaustive search missed those outcomes."
        exit 1
    fi
    compared=$((compared + 1))
done
echo "$compared of $programs programs were small enough to compare."
((compared > programs * 3 / 4))
