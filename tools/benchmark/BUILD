load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tests:defs.bzl", "unit_test")
load("//tools:copts.bzl", "COPTS", "not_under")

# Whatever the command line says. Aligned loops keep code placement out of the ratios.
OPTIMISED = COPTS + [
    "-O2",
    "-falign-loops=32",
]

SUBJECTS = [source[len("subjects/"):-len(".c")] for source in glob(["subjects/*.c"])]

cc_library(
    name = "round",
    srcs = [
        "cores.c",
        "round.c",
    ],
    hdrs = glob(["**/*.h"]),
    copts = OPTIMISED,
    linkopts = ["-pthread"],
    deps = ["//mt_list"],
)

# Manual, since three of them need libraries that only tools/bench installs.
[
    cc_binary(
        name = subject,
        srcs = ["subjects/%s.c" % subject],
        copts = OPTIMISED,
        linkopts = ["-lurcu-memb"] if subject == "rcu" else [],
        tags = ["manual"],
        target_compatible_with = not_under("asan", "msan", "tsan", "ubsan"),
        deps = [":round"],
    )
    for subject in SUBJECTS
]

filegroup(
    name = "subjects",
    srcs = SUBJECTS,
    tags = ["manual"],
)

unit_test(
    name = "benchmark_test",
    srcs = ["benchmark_test.c"] + glob(["**/*.h"]),
)
