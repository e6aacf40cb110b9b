load("//sched:layer.bzl", "layer")

layer(
    name = "core",
    private = ["current.h"],
    deps = ["//sched/base"],
)
