load("//sched:layer.bzl", "layer")

layer(
    name = "libc",
    deps = [
        "//sched/memory",
        "//sched/program/abi",
        "//sched/program/kernel",
        "//sched/program/support",
        "//sched/search",
        "//sched/sync",
    ],
)
