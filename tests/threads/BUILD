load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tests:defs.bzl", "threads_test")

cc_library(
    name = "helpers",
    testonly = True,
    hdrs = glob(["*.h"]),
)

[
    threads_test(
        name = source[:-len(".c")],
        deps = [":helpers"],
    )
    for source in glob(["*_test.c"])
]
