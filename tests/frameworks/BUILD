load("//tools:mt_sched.bzl", "mt_sched_library", "mt_sched_test")

mt_sched_library(
    name = "counter",
    srcs = ["counter.c"],
    hdrs = ["counter.h"],
)

mt_sched_test(
    name = "with_cmocka",
    size = "small",
    srcs = ["with_cmocka.c"],
    linkopts = ["-lcmocka"],
    options = ["runs=50"],
    unmodified = True,
    deps = [":counter"],
)
