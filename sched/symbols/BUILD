load("//sched:layer.bzl", "layer")

layer(
    name = "symbols",
    private = [
        "dwarf.h",
        "types.h",
    ],
    deps = ["//sched/base"],
)
