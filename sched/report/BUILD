load("//sched:layer.bzl", "layer")

layer(
    name = "report",
    deps = [
        "//sched/memory",
        "//sched/symbols",
    ],
)
