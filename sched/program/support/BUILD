load("//sched:layer.bzl", "layer")

layer(
    name = "support",
    deps = ["//sched/core"],
)
