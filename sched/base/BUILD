load("//sched:layer.bzl", "layer")

layer(
    name = "base",
)
