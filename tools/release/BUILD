load("@rules_cc//cc:defs.bzl", "cc_binary")
load("//sched:flags.bzl", "SCENARIO_LINK_FLAGS")
load("//sched:layer.bzl", "PROGRAM_LAYERS", "SHARED_LAYERS")
load("//tools:copts.bzl", "COPTS", "not_under")

cc_binary(
    name = "list_options",
    srcs = ["list_options.c"],
    copts = COPTS,
    deps = ["//sched/files"],
)

genrule(
    name = "release",
    srcs = glob(["*.in"]) + [
        "options.sed",
        "pack.sh",
        ":list_options",  # As a tool, it would have three layers compiled a second time.
        "//:LICENSE",
        "//mt_list:headers",
        "//sched/include:public_headers",
        "//sched/program:mt-sched-c++",
        "//sched/program:mt-sched-cc",
    ] + PROGRAM_LAYERS + SHARED_LAYERS,
    outs = ["mt_list.tar.gz"],
    cmd = " ".join([
        "$(location pack.sh) $@ $(location :list_options)",
        SCENARIO_LINK_FLAGS,
        "'%s'" % " ".join(["$(location %s)" % layer for layer in PROGRAM_LAYERS]),
        "'%s'" % " ".join(["$(location %s)" % layer for layer in SHARED_LAYERS]),
    ]),
    target_compatible_with = not_under("asan", "msan", "tsan", "ubsan"),
    visibility = ["//visibility:public"],
)
