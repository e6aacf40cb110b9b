load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "COPTS", "needs")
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

FOR_PROGRAMS = glob(["programs/*"]) + [
    "programs.sh",
    "//tests:compilers.sh",
    "//tests:expect.sh",
    "//tools/release",
]

[
    sh_test(
        name = "stacks_test_" + compiler,
        size = "medium",
        srcs = ["stacks_test.sh"],
        args = [
            "$(rootpath //tools/release)",
            compiler,
            flag,
        ],
        data = FOR_PROGRAMS,
        target_compatible_with = needs(feature),
    )
    for compiler, flag, feature in [
        ("clang", "-O2", "recent_clang"),
        ("gcc", "-O0", "gcc"),
    ]
]

sh_test(
    name = "endings_test",
    size = "medium",
    srcs = ["endings_test.sh"],
    args = ["$(rootpath //tools/release)"],
    data = FOR_PROGRAMS,
)

sh_test(
    name = "gdb_test",
    size = "medium",
    srcs = ["gdb_test.sh"],
    args = [
        "$(rootpath //tools/release)",
        "$(rootpath :gallery)",
    ],
    data = FOR_PROGRAMS + [":gallery"],
)
