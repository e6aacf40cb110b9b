#!/usr/bin/env bash
# Copyright 2026 The mt_list authors
#
# Licensed under the Apache License, Version 2.0 (the "License");
# you may not use this file except in compliance with the License.
# You may obtain a copy of the License at
#
#      http://www.apache.org/licenses/LICENSE-2.0
#
# Unless required by applicable law or agreed to in writing, software
# distributed under the License is distributed on an "AS IS" BASIS,
# WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
# See the License for the specific language governing permissions and
# limitations under the License.

# Builds every fuzz target into $OUT, for OSS-Fuzz and ClusterFuzzLite. Run it from the root.
set -euo pipefail

read -ra compile_flags <<<"$CFLAGS"
read -ra link_flags <<<"$CXXFLAGS $LIB_FUZZING_ENGINE"
objects=$(mktemp -dp "$WORK")

# Usage: compile FOLDER FLAG, with a source on each line of standard input.
compile() {
    local folder=$objects/$1 flag=$2 source
    mkdir -p "$folder"
    while read -r source; do
        # Hashes wrap round on purpose.
        "$CC" "${compile_flags[@]}" "$flag" -fno-sanitize=unsigned-integer-overflow -std=gnu11 \
            -D_GNU_SOURCE -DMT_LIST_HOOKED -I. -Imt_list -Isched/include \
            -c "$source" -o "$folder/${source//\//_}.o"
    done
}

# The engine brings main. The scheduler's own edges would only distract it from the list's.
tools/scenario-sources | grep -v '/main\.c$' | compile sched -fno-sanitize=fuzzer-no-link
ar qcs "$objects/sched.a" "$objects"/sched/*.o

# The parsers are compiled again, with their edges.
tools/scenario-sources | grep -E '/(options|paste|replay_parse|replay_write)\.c$' | compile parsers -O1
printf '%s\n' fuzz/parsers/*.c | compile parsers -O1
"$CXX" "$objects"/parsers/*.o "$objects/sched.a" "${link_flags[@]}" -o "$OUT/parsers_fuzzer"

# Usage: sources_of TARGET. The shared one runs the list's programs.
sources_of() {
    printf '%s\n' "fuzz/$1"/*.c
    [[ $1 != shared ]] || printf '%s\n' fuzz/list/*.c | grep -v '/list\.c$'
}

for target in list queue shared; do
    sources_of "$target" | compile "$target" -fno-sanitize-coverage=trace-cmp
    "$CXX" "$objects/$target"/*.o -u LLVMFuzzerTestOneInput -u __wrap_free "$objects/sched.a" \
        "${link_flags[@]}" -Wl,--wrap=malloc,--wrap=calloc,--wrap=free,--wrap=realloc \
        -o "$OUT/${target}_fuzzer"
done

for target in list parsers queue shared; do
    rm -f "$OUT/${target}_fuzzer_seed_corpus.zip"
    zip -qj "$OUT/${target}_fuzzer_seed_corpus.zip" "fuzz/$target/corpus"/*
    cp "fuzz/$target/fuzzer.options" "$OUT/${target}_fuzzer.options"
done
rm -r "$objects"
