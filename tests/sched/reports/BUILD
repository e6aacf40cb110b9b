load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "COPTS")
load("//tools:mt_sched.bzl", "mt_sched_test")

mt_sched_test(
    name = "gallery",
    srcs = ["gallery.c"],
    copts = COPTS,
    tags = ["manual"],
)

[
    sh_test(
        name = name,
        size = "small",
        srcs = [name + ".sh"],
        args = ["$(rootpath %s)" % program for program in programs],
        data = programs + glob(["golden/*"]) + ["//tests:expect.sh"],
    )
    for name, programs in {
        "command_test": [":gallery"],
        "fuzzer_test": [
            ":gallery",
            ":gallery_fuzzer",
        ],
        "golden_test": [":gallery"],
    }.items()
]
