load("//sched:layer.bzl", "layer")

layer(
    name = "report",
    deps = [
        "//sched/core",
        "//sched/symbols",
    ],
)
