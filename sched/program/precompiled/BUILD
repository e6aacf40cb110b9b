load("//sched:layer.bzl", "layer")

layer(
    name = "precompiled",
    private = [
        "detours.h",
        "hook.h",
    ],
    deps = [
        "//sched/memory",
        "//sched/program/kernel",
        "//sched/program/support",
        "//sched/sync",
    ],
)
