load("@rules_shell//shell:sh_test.bzl", "sh_test")
load("//tools:copts.bzl", "needs")
load("//tools:mt_sched.bzl", "mt_sched_test")

# .ci/steps/cxx has the other compiler and library.
sh_test(
    name = "library_test",
    size = "medium",
    srcs = ["library_test.sh"],
    args = [
        "$(rootpath //tools/release)",
        "g++",
        "-O0",
    ],
    data = [
        "library.cc",
        "//tests:compilers.sh",
        "//tests:expect.sh",
        "//tests/engine:prefix.sh",
        "//tools/release",
    ],
    target_compatible_with = needs("gcc"),
)

mt_sched_test(
    name = "under_bazel",
    size = "small",
    srcs = ["library.cc"],
    args = ["string"],
    copts = ["-std=c++20"],
    options = ["runs=100"],
    tags = ["manual"],
    unmodified = True,
)
