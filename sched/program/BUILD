load("@rules_cc//cc:defs.bzl", "cc_library")
load("//sched:flags.bzl", "SCHED_COPTS")

# For mt_sched_test(unmodified = True) alone, which must be able to name it from any repository.
cc_library(
    name = "program",
    srcs = glob([
        "*.c",
        "*.h",
    ]),
    copts = SCHED_COPTS + [
        "-D_GNU_SOURCE",
        "-U_FORTIFY_SOURCE",
        "-fno-builtin-malloc",
    ],
    linkopts = [
        "-Wl,--wrap=main,-z,now",
        "-pthread",
        "-ldl",
    ],
    linkstatic = True,
    textual_hdrs = ["flags.inc"],
    visibility = ["//visibility:public"],
    deps = [
        "//sched:core",
        "//sched:list_adapter",
    ],
    alwayslink = True,
)

# The wrapper knows what each compiler must be told.
genrule(
    name = "flags",
    srcs = ["mt-sched-cc"],
    outs = ["flags.inc"],
    cmd = "MT_SCHED_CC=$(CC) $< --bazel-flags > $@",
    toolchains = ["@bazel_tools//tools/cpp:current_cc_toolchain"],
)

exports_files(
    ["mt-sched-cc"],
    visibility = ["//tools/release:__pkg__"],
)
