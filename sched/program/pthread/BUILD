load("//sched:layer.bzl", "layer")

layer(
    name = "pthread",
    deps = [
        "//sched/program/abi",
        "//sched/program/cxx",
        "//sched/program/kernel",
        "//sched/sync",
    ],
)
