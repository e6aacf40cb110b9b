load("//sched:layer.bzl", "layer")

layer(
    name = "files",
    deps = ["//sched/core"],
)

exports_files(
    glob(["*.c"]),
    visibility = ["//fuzz/parsers:__pkg__"],
)
