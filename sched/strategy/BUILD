load("//sched:layer.bzl", "layer")

layer(
    name = "strategy",
    deps = ["//sched/core"],
)
