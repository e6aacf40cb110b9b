load("@rules_cc//cc:defs.bzl", "cc_library")
load(":flags.bzl", "SCENARIO_LINK_FLAGS", "SCHED_COPTS")

# What a scenario links. It has main, and libFuzzer's entry points: the linker takes what it needs.
cc_library(
    name = "sched",
    srcs = glob(["scenario/*"]),
    copts = SCHED_COPTS,
    defines = ["MT_LIST_HOOKED"],
    linkopts = [SCENARIO_LINK_FLAGS],
    linkstatic = True,
    visibility = ["//visibility:public"],
    deps = [
        ":core",
        ":list_adapter",
    ],
)

# All that the front ends share. It knows nothing of lists.
cc_library(
    name = "core",
    srcs = glob([
        "core/*.c",
        "driver/*.c",
        "memory/*.c",
        "report/*.c",
        "strategy/*.c",
    ]),
    hdrs = glob([
        "core/*.h",
        "driver/*.h",
        "include/**/*.h",
        "memory/*.h",
        "report/*.h",
        "strategy/*.h",
    ]),
    copts = SCHED_COPTS,
    includes = ["include"],
    linkstatic = True,
    visibility = [
        "//fuzz/parsers:__pkg__",
        "//sched:__subpackages__",
        "//tests/sched:__subpackages__",
        "//tools/benchmark:__subpackages__",
        "//tools/release:__pkg__",
    ],
)

cc_library(
    name = "list_adapter",
    srcs = glob(["list/*"]),
    copts = SCHED_COPTS,
    linkstatic = True,
    visibility = [
        "//sched:__subpackages__",
        "//tools/release:__pkg__",
    ],
    deps = [
        ":core",
        "//mt_list",
    ],
)

filegroup(
    name = "public_headers",
    srcs = glob(["include/**"]),
    visibility = ["//tools/release:__pkg__"],
)

exports_files(
    glob(["driver/*.c"]),
    visibility = ["//fuzz/parsers:__pkg__"],
)
