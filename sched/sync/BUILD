load("//sched:layer.bzl", "layer")

layer(
    name = "sync",
    deps = ["//sched/memory"],
)
