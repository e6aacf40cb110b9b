load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tests:defs.bzl", "unit_test")

cc_library(
    name = "helpers",
    testonly = True,
    hdrs = glob(["*.h"]),
)

[
    unit_test(
        name = source[:-len(".c")],
        deps = [":helpers"],
    )
    for source in glob(["*_test.c"])
]
