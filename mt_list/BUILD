load("@rules_cc//cc:defs.bzl", "cc_library")

filegroup(
    name = "headers",
    srcs = glob(["**/*.h"]),
    visibility = ["//:__subpackages__"],
)

cc_library(
    name = "mt_list",
    hdrs = [":headers"],
    includes = ["."],
    visibility = ["//visibility:public"],
)

exports_files(
    glob(["**/*.h"]),
    visibility = ["//:__subpackages__"],
)
