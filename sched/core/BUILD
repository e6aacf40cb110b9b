load("//sched:layer.bzl", "layer")

layer(
    name = "core",
    private = ["private.h"],
    deps = ["//sched/base"],
)
