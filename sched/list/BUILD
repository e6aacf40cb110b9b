load("//sched:layer.bzl", "layer")

layer(
    name = "list",
    deps = [
        "//mt_list",
        "//sched/memory",
        "//sched/report",
    ],
)
