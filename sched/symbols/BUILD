load("//sched:layer.bzl", "layer")

layer(
    name = "symbols",
    private = [
        "dwarf.h",
        "locals.h",
        "types.h",
    ],
    deps = ["//sched/base"],
)
