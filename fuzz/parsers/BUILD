load("@rules_cc//cc:defs.bzl", "cc_binary")
load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "COPTS", "FUZZER_FLAGS", "needs", "not_under")

CORPUS = glob(["corpus/*"])

# The parsers are compiled again here, to be instrumented.
cc_binary(
    name = "parsers_fuzzer",
    testonly = True,
    srcs = [
        "parsers.c",
        "//sched/files:options.c",
        "//sched/files:paste.c",
        "//sched/files:replay_parse.c",
        "//sched/files:replay_write.c",
    ],
    copts = COPTS + FUZZER_FLAGS,
    linkopts = FUZZER_FLAGS + ["-fsanitize-link-c++-runtime"],
    target_compatible_with = not_under("msan", "tsan") + needs("libfuzzer"),
    deps = ["//sched/files"],
)

sh_test(
    name = "parsers_corpus",
    size = "small",
    srcs = ["//tools:run_corpus.sh"],
    args = ["$(rootpath :parsers_fuzzer)"] + ["$(rootpath %s)" % entry for entry in CORPUS],
    data = [":parsers_fuzzer"] + CORPUS,
)
