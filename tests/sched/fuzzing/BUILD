load("@rules_cc//cc:defs.bzl", "cc_binary")
load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

mt_sched_test(
    name = "ladders",
    srcs = ["ladders.c"],
    copts = COPTS,
    tags = ["manual"],
)

cc_binary(
    name = "plain_engine",
    testonly = True,
    srcs = [
        "ladders.c",
        "plain_engine.c",
    ],
    copts = COPTS,
    tags = ["manual"],
    deps = ["//sched"],
)

sh_test(
    name = "fuzzing_test",
    size = "small",
    srcs = ["fuzzing_test.sh"],
    args = [
        "$(rootpath :ladders)",
        "$(rootpath :ladders_fuzzer)",
        "$(rootpath :plain_engine)",
    ],
    data = [
        ":ladders",
        ":ladders_fuzzer",
        ":plain_engine",
        "//tests:expect.sh",
    ],
)
