load("//sched:layer.bzl", "layer")

# For mt_sched_test(unmodified = True) alone, which must be able to name it from any repository.
layer(
    name = "program",
    linkopts = [
        "-Wl,--wrap=main,-z,now",
        "-pthread",
        "-ldl",
    ],
    textual_hdrs = ["flags.inc"],
    visibility = ["//visibility:public"],
    deps = [
        "//sched/include:overlay",
        "//sched/list",
        "//sched/program/kernel",
        "//sched/program/libc",
        "//sched/program/precompiled",
        "//sched/program/pthread",
        "//sched/search",
    ],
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
    [
        "mt-sched-c++",
        "mt-sched-cc",
    ],
    visibility = ["//tools/release:__pkg__"],
)
