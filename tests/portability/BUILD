load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "needs")

INPUTS = [
    "every_call.c",
    "//mt_list:headers",
    "//tests:compilers.sh",
]

# .ci/steps/portability has musl, and other processors.
sh_test(
    name = "matrix_test",
    srcs = ["matrix.sh"],
    args = [
        "2",
        "0",
        "1",
        "3",
    ],
    data = INPUTS,
    tags = [
        "ci",
        "manual",
        "slow",
    ],
)

sh_test(
    name = "names_test",
    size = "small",
    srcs = ["names_test.sh"],
    data = INPUTS,
    target_compatible_with = needs("clang"),
)

sh_test(
    name = "zero_cost_test",
    size = "small",
    srcs = ["zero_cost_test.sh"],
    data = INPUTS,
)
