#!/usr/bin/env bash
# Builds every fuzz target into $OUT, for OSS-Fuzz and ClusterFuzzLite. Run it from the root.
set -eu

read -ra compile_flags <<<"$CFLAGS"
read -ra link_flags <<<"$CXXFLAGS $LIB_FUZZING_ENGINE"
objects=$(mktemp -dp "$WORK")

# Usage: compile FOLDER FLAG SOURCE...
compile() {
    local folder=$objects/$1 flag=$2 source
    shift 2
    mkdir -p "$folder"
    for source; do
        # Hashes wrap round on purpose.
        "$CC" "${compile_flags[@]}" "$flag" -fno-sanitize=unsigned-integer-overflow -std=gnu11 \
            -DMT_LIST_HOOKED -I. -Imt_list -Isched/include \
            -c "$source" -o "$folder/${source//\//_}.o"
    done
}

# The scheduler's own edges would only distract the fuzzer from the list's.
compile core -fno-sanitize=fuzzer-no-link sched/{core,driver,memory,report,strategy}/*.c
compile scenario -fno-sanitize=fuzzer-no-link sched/{list,scenario}/*.c
compile parsers -O1 fuzz/parsers/*.c sched/driver/{options,replay_parse,replay_write}.c
rm "$objects/scenario/sched_scenario_main.c.o"
ar qcs "$objects/core.a" "$objects"/core/*.o

"$CXX" "$objects"/parsers/*.o "$objects/core.a" "${link_flags[@]}" -o "$OUT/parsers_fuzzer"
for target in list queue; do
    compile "$target" -fno-sanitize-coverage=trace-cmp "fuzz/$target"/*.c
    "$CXX" "$objects"/{"$target",scenario}/*.o "$objects/core.a" "${link_flags[@]}" \
        -Wl,--wrap=free,--wrap=realloc -o "$OUT/${target}_fuzzer"
done

for target in list parsers queue; do
    rm -f "$OUT/${target}_fuzzer_seed_corpus.zip"
    zip -qj "$OUT/${target}_fuzzer_seed_corpus.zip" "fuzz/$target/corpus"/*
    cp "fuzz/$target/fuzzer.options" "$OUT/${target}_fuzzer.options"
done
rm -r "$objects"
