load("@rules_cc//cc:defs.bzl", "cc_library")
load(":flags.bzl", "SCENARIO_LINK_FLAGS")

# What a scenario links. It has main, and libFuzzer's entry points: the linker takes what it needs.
cc_library(
    name = "sched",
    defines = ["MT_LIST_HOOKED"],
    linkopts = [SCENARIO_LINK_FLAGS],
    visibility = ["//visibility:public"],
    deps = [
        "//sched/include",
        "//sched/list",
        "//sched/scenario",
    ],
)
