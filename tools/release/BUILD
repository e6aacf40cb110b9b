load("//sched:flags.bzl", "SCENARIO_LINK_FLAGS")
load("//sched:layer.bzl", "PROGRAM_LAYERS", "SHARED_LAYERS")
load("//tools:copts.bzl", "not_under")

genrule(
    name = "release",
    srcs = glob(["*.in"]) + [
        "pack.sh",
        "//:LICENSE",
        "//mt_list:headers",
        "//sched/include:public_headers",
        "//sched/program:mt-sched-c++",
        "//sched/program:mt-sched-cc",
    ] + PROGRAM_LAYERS + SHARED_LAYERS,
    outs = ["mt_list.tar.gz"],
    cmd = " ".join([
        "$(location pack.sh) $@",
        SCENARIO_LINK_FLAGS,
        "'%s'" % " ".join(["$(location %s)" % layer for layer in PROGRAM_LAYERS]),
        "'%s'" % " ".join(["$(location %s)" % layer for layer in SHARED_LAYERS]),
    ]),
    target_compatible_with = not_under("asan", "msan", "tsan", "ubsan"),
    visibility = ["//visibility:public"],
)
