load("@rules_shell//shell:sh_test.bzl", "sh_test")

sh_test(
    name = "ci_test",
    size = "small",
    srcs = ["ci_test.sh"],
    data = [
        "//:.ci/run",
        "//tests:expect.sh",
    ],
)

sh_test(
    name = "compiler_test",
    size = "medium",
    srcs = ["compiler_test.sh"],
    data = [
        "//tests:expect.sh",
        "//tools:bazel",
        "//tools:check",
        "//tools:compiler",
        "//tools:need",
    ],
)

sh_test(
    name = "need_test",
    size = "small",
    srcs = ["need_test.sh"],
    data = [
        "//tests:expect.sh",
        "//tools:need",
    ],
)
