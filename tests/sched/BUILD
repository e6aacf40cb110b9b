load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//tools:copts.bzl", "COPTS", "not_under")

cc_library(
    name = "harness",
    testonly = True,
    srcs = [
        "axioms.c",
        "harness.c",
        "litmus.c",
        "litmus_random.c",
    ],
    hdrs = [
        "axioms.h",
        "harness.h",
        "litmus.h",
    ],
    copts = COPTS,
    target_compatible_with = not_under("tsan"),
    deps = [
        "//mt_list",
        "//sched",
        "//sched/scenario",
        "//sched/search",
        "//tests:cmocka",
    ],
)

[
    cc_test(
        name = source[:-len(".c")],
        size = "medium",
        srcs = [source],
        copts = COPTS,
        deps = [":harness"],
    )
    for source in glob(
        ["*_test.c"],
        exclude = ["quiet_test.c"],
    )
]

cc_test(
    name = "quiet_test",
    size = "medium",
    srcs = ["quiet_test.c"],
    copts = COPTS,
    target_compatible_with = not_under("asan", "msan", "tsan", "ubsan"),
    deps = [
        "//mt_list",
        "//sched",
        "//sched/scenario",
        "//sched/search",
        "//tests:cmocka",
    ],
)
