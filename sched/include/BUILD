load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "include",
    hdrs = glob(["**/*.h"]),
    includes = ["."],
    visibility = ["//sched:__subpackages__"],
)

filegroup(
    name = "public_headers",
    srcs = ["mt_sched.h"] + glob(["mt_sched_detail/*"]),
    visibility = ["//tools/release:__pkg__"],
)
