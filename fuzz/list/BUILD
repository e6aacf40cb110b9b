load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

package(default_visibility = ["//tests:__subpackages__"])

mt_sched_test(
    name = "list",
    size = "small",
    srcs = [
        "list.c",
        ":program_sources",
    ],
    copts = COPTS,
    corpus = glob(["corpus/*"]),
    options = ["runs=20000"],
)

# Running and checking a program, without the decoder.
filegroup(
    name = "program_sources",
    srcs = glob(
        [
            "*.c",
            "*.h",
        ],
        exclude = ["list.c"],
    ),
)

cc_library(
    name = "program",
    testonly = True,
    srcs = [":program_sources"],
    hdrs = ["program.h"],
    copts = COPTS,
    deps = [
        "//mt_list",
        "//sched",
    ],
)

exports_files(["list.c"])
