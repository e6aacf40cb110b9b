load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//tools:copts.bzl", "COPTS", "not_under")

cc_binary(
    name = "steps",
    srcs = ["steps.c"],
    copts = COPTS + ["-O2"],
    target_compatible_with = not_under("tsan"),
    deps = [
        "//mt_list",
        "//sched",
        "//sched/scenario",
        "//sched/search",
    ],
)
