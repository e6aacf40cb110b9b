load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "include",
    hdrs = ["mt_sched.h"] + glob(["mt_sched_detail/*.h"]),
    includes = ["."],
    visibility = ["//sched:__subpackages__"],
)

# These must be found before the C and C++ libraries' own headers.
cc_library(
    name = "overlay",
    hdrs = glob(["mt_sched_detail/overlay/**"]),
    includes = ["mt_sched_detail/overlay"],
    visibility = ["//sched/program:__pkg__"],
)

filegroup(
    name = "public_headers",
    srcs = ["mt_sched.h"] + glob(["mt_sched_detail/**"]),
    visibility = ["//tools/release:__pkg__"],
)
