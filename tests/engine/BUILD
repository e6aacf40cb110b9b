load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "needs")

exports_files(
    ["prefix.sh"],
    visibility = ["//tests:__subpackages__"],
)

[
    sh_test(
        name = script[:-len(".sh")],
        size = "medium",
        srcs = [script],
        args = ["$(rootpath //tools/release)"],
        data = glob([
            "*.c",
            "*.h",
            "stored/*",
        ]) + [
            "prefix.sh",
            "//tests:compilers.sh",
            "//tests:expect.sh",
            "//tools/release",
        ],
        target_compatible_with = needs("gcc"),
    )
    for script in glob(["*_test.sh"])
]
