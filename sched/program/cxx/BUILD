load("//sched:layer.bzl", "layer")

layer(
    name = "cxx",
    copts = ["-fexceptions"],
    deps = [
        "//sched/program/libc",
        "//sched/sync",
    ],
)
