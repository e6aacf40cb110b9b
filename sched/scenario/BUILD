load("//sched:layer.bzl", "layer")

layer(
    name = "scenario",
    deps = [
        "//sched/memory",
        "//sched/search",
        "//sched/sync",
    ],
)
