load("//sched:layer.bzl", "layer")

layer(
    name = "pthread",
    deps = [
        "//sched/program/abi",
        "//sched/program/kernel",
        "//sched/sync",
    ],
)
