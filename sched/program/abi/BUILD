load("//sched:layer.bzl", "layer")

layer(
    name = "abi",
    deps = [
        "//sched/memory",
        "//sched/program/support",
        "//sched/search",
        "//sched/sync",
    ],
)
