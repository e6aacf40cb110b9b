load("@rules_shell//shell:sh_test.bzl", "sh_test")

# .ci/steps/libraries has the drivers for other people's libraries.
sh_test(
    name = "precompiled_test",
    size = "small",
    srcs = ["precompiled_test.sh"],
    args = ["$(rootpath //tools/release)"],
    data = glob(["precompiled/*"]) + [
        "//tests:compilers.sh",
        "//tests/program:case.h",
        "//tests/program:cases_test.sh",
        "//tools/release",
    ],
    target_compatible_with = ["@platforms//cpu:x86_64"],
)
