load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

mt_sched_test(
    name = "ladders",
    srcs = ["ladders.c"],
    copts = COPTS,
    tags = ["manual"],
)

sh_test(
    name = "fuzzing_test",
    size = "small",
    srcs = ["fuzzing_test.sh"],
    args = [
        "$(rootpath :ladders)",
        "$(rootpath :ladders_fuzzer)",
    ],
    data = [
        ":ladders",
        ":ladders_fuzzer",
        "//tests:expect.sh",
    ],
)
