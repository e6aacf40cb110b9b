load("//sched:flags.bzl", "SCENARIO_LINK_FLAGS")
load("//tools:copts.bzl", "not_under")

genrule(
    name = "release",
    srcs = glob(["*.in"]) + [
        "pack.sh",
        "//:LICENSE",
        "//mt_list:headers",
        "//sched",
        "//sched:core",
        "//sched:list_adapter",
        "//sched:public_headers",
        "//sched/program",
        "//sched/program:mt-sched-cc",
    ],
    outs = ["mt_list.tar.gz"],
    cmd = " ".join([
        "$(location pack.sh) $@",
        SCENARIO_LINK_FLAGS,
        "$(location //sched/program)",
        "$(location //sched) $(location //sched:list_adapter) $(location //sched:core)",
    ]),
    target_compatible_with = not_under("asan", "msan", "tsan", "ubsan"),
    visibility = ["//visibility:public"],
)
