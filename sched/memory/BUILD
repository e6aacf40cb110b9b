load("//sched:layer.bzl", "layer")

layer(
    name = "memory",
    deps = [
        "//sched/core",
        "//sched/include",
    ],
)
