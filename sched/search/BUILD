load("//sched:layer.bzl", "layer")

layer(
    name = "search",
    deps = [
        "//sched/files",
        "//sched/memory",
        "//sched/report",
        "//sched/strategy",
        "//sched/sync",
    ],
)
