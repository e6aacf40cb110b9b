load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "needs")

[
    sh_test(
        name = source.split("/")[-1][:-len(".c")] + "_test",
        size = "medium",
        srcs = ["//tests/program:cases_test.sh"],
        args = [
            "$(rootpath //tools/release)",
            "$(rootpath %s)" % source,
            "gcc",
            "-O0",
        ],
        data = [
            source,
            "bugs/bug.h",
            "//tests:compilers.sh",
            "//tests/program:case.h",
            "//tools/release",
        ],
        tags = [] if source in [
            "bugs/windows.c",
            "verdicts.c",
        ] else [
            "ci",
            "manual",
            "slow",
        ],
        target_compatible_with = needs("gcc"),
    )
    for source in glob(["**/*.c"])
]
