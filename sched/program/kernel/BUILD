load("//sched:layer.bzl", "layer")

layer(
    name = "kernel",
    deps = [
        "//sched/files",
        "//sched/program/abi",
        "//sched/program/support",
        "//sched/search",
        "//sched/strategy",
        "//sched/sync",
    ],
)
