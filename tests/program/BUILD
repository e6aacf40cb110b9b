load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "needs")

exports_files(
    [
        "case.h",
        "cases_test.sh",
    ],
    visibility = ["//tests:__subpackages__"],
)

BUILDS = {
    "clang": [
        "clang",
        "-O2",
    ],
    "clang_unoptimised": [
        "clang",
        "-O0",
    ],
    "gcc": [
        "gcc",
        "-O0",
    ],
}

[
    sh_test(
        name = "%s_%s" % (
            source[:-len(".c")],
            build,
        ),
        size = "medium",
        srcs = ["cases_test.sh"],
        args = [
            "$(rootpath //tools/release)",
            "$(rootpath %s)" % source,
        ] + command,
        data = [
            "case.h",
            source,
            "//tests:compilers.sh",
            "//tools/release",
        ],
        tags = [
            "ci",
            "manual",
            "slow",
        ] if build == "clang_unoptimised" else [],
        target_compatible_with = needs("gcc" if build == "gcc" else "clang"),
    )
    for source in glob(["*.c"])
    for build, command in BUILDS.items()
]

sh_test(
    name = "tools_test",
    size = "medium",
    srcs = ["tools_test.sh"],
    args = ["$(rootpath //tools/release)"],
    data = [
        "case.h",
        "classics.c",
        "library_names/count.h",
        "library_names/main.c",
        "old_glibc/dlsym.c",
        "old_glibc/main.c",
        "write_only/main.c",
        "//tests:compilers.sh",
        "//tests:expect.sh",
        "//tools/release",
    ],
)

sh_test(
    name = "fuzzer_test",
    size = "medium",
    srcs = ["fuzzer_test.sh"],
    args = ["$(rootpath //tools/release)"],
    data = [
        "case.h",
        "classics.c",
        "fuzzed/main.c",
        "//tests:compilers.sh",
        "//tests:expect.sh",
        "//tools/release",
    ],
    tags = [
        "ci",
        "manual",
        "slow",
    ],
    target_compatible_with = needs("libfuzzer") + needs("recent_clang"),
)

sh_test(
    name = "suppressions_test",
    size = "medium",
    srcs = ["suppressions_test.sh"],
    args = ["$(rootpath //tools/release)"],
    data = [
        "several/main.c",
        "several/tally.h",
        "//tests:compilers.sh",
        "//tests:expect.sh",
        "//tools/release",
    ],
)

sh_test(
    name = "random_calls_test",
    size = "medium",
    srcs = ["random_calls_test.sh"],
    args = [
        "$(rootpath //tools/release)",
        "$(rootpath random_calls/main.c)",
    ],
    data = [
        "random_calls/main.c",
        "//tests:compilers.sh",
        "//tools/release",
    ],
    target_compatible_with = needs("gcc"),
)
