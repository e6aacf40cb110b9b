load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools:copts.bzl", "COPTS")

cc_test(
    name = "strategies_test",
    size = "small",
    srcs = ["strategies_test.c"],
    copts = COPTS,
    deps = [
        "//sched/strategy",
        "//tests:cmocka",
    ],
)
